#include "textflag.h"

DATA quarter<>+0(SB)/8, $0.25
GLOBL quarter<>(SB), RODATA, $8

// It does the steps of addScans, for four scans at a time that each have one grid point.
//
// func addEvenAVX2(sum, moment, tallest *float64, part, y, ownMoment, steps *float32, n int)
TEXT ·addEvenAVX2(SB), NOSPLIT, $0-64
	MOVQ         sum+0(FP), DI
	MOVQ         moment+8(FP), R8
	MOVQ         tallest+16(FP), R9
	MOVQ         part+24(FP), R10
	MOVQ         y+32(FP), SI
	MOVQ         ownMoment+40(FP), R11
	MOVQ         steps+48(FP), R12
	MOVQ         n+56(FP), CX
	VBROADCASTSD quarter<>(SB), Y7
	VXORPS       X6, X6, X6
	XORQ         AX, AX

four:
	VMOVUPS   (R11)(AX*4), X0
	VMULPS    (R12)(AX*4), X0, X0
	VCVTPS2PD X0, Y0
	VADDPD    (R8)(AX*8), Y0, Y0
	VMOVUPD   Y0, (R8)(AX*8)

	VMOVUPS   -4(SI)(AX*4), X1   // before
	VMOVUPS   (SI)(AX*4), X2     // now
	VMOVUPS   4(SI)(AX*4), X3    // after
	VSUBPS    X2, X3, X0
	VMULPS    (R10)(AX*4), X0, X0
	VADDPS    X2, X0, X0
	VCVTPS2PD X0, Y0
	VADDPD    (DI)(AX*8), Y0, Y0
	VMOVUPD   Y0, (DI)(AX*8)

	VMINPS    X1, X2, X4
	VMINPS    X3, X4, X4
	VCMPPS    $1, X4, X6, X4     // all three are above zero
	VADDPS    X2, X2, X0
	VADDPS    X0, X1, X0
	VADDPS    X3, X0, X0
	VANDPS    X4, X0, X0
	VCVTPS2PD X0, Y0
	VMULPD    Y7, Y0, Y0
	VMAXPD    (R9)(AX*8), Y0, Y0
	VMOVUPD   Y0, (R9)(AX*8)

	ADDQ $4, AX
	CMPQ AX, CX
	JB   four
	VZEROUPPER
	RET
