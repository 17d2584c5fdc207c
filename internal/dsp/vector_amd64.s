#include "textflag.h"

// Each output is summed in the order of the plain code, with no fused step, so that the two agree to the bit.

#define WEIGH(OFFSET, SUM) \
	VMOVUPD OFFSET(R10), Y5   \
	VADDPD  OFFSET(R11), Y5, Y5 \
	VMULPD  Y4, Y5, Y5        \
	VADDPD  Y5, SUM, SUM

// func convolveAVX2(dst, padded, kernel []float64)
TEXT ·convolveAVX2(SB), NOSPLIT, $0-72
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ padded_base+24(FP), SI
	MOVQ kernel_base+48(FP), R8
	MOVQ kernel_len+56(FP), R9
	LEAQ -8(SI)(R9*8), SI       // the point under the kernel's middle

sixteen:
	VBROADCASTSD (R8), Y4
	VMULPD       (SI), Y4, Y0
	VMULPD       32(SI), Y4, Y1
	VMULPD       64(SI), Y4, Y2
	VMULPD       96(SI), Y4, Y3
	MOVQ         SI, R10
	MOVQ         SI, R11
	MOVQ         $1, AX
	JMP          test

weight:
	VBROADCASTSD (R8)(AX*8), Y4
	SUBQ         $8, R10
	ADDQ         $8, R11
	WEIGH(0, Y0)
	WEIGH(32, Y1)
	WEIGH(64, Y2)
	WEIGH(96, Y3)
	INCQ         AX

test:
	CMPQ    AX, R9
	JB      weight
	VMOVUPD Y0, (DI)
	VMOVUPD Y1, 32(DI)
	VMOVUPD Y2, 64(DI)
	VMOVUPD Y3, 96(DI)
	ADDQ    $128, SI
	ADDQ    $128, DI
	SUBQ    $16, CX
	JA      sixteen
	VZEROUPPER
	RET

// func widenAVX2(dst []float64, src *byte)
TEXT ·widenAVX2(SB), NOSPLIT, $0-32
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ src+24(FP), SI

four:
	VCVTPS2PD (SI), Y0
	VMOVUPD   Y0, (DI)
	ADDQ      $16, SI
	ADDQ      $32, DI
	SUBQ      $4, CX
	JA        four
	VZEROUPPER
	RET

// func narrowAVX2(dst []float32, src []float64)
TEXT ·narrowAVX2(SB), NOSPLIT, $0-48
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ src_base+24(FP), SI

four:
	VCVTPD2PSY (SI), X0
	VMOVUPS    X0, (DI)
	ADDQ       $32, SI
	ADDQ       $16, DI
	SUBQ       $4, CX
	JA         four
	VZEROUPPER
	RET

// func prefetch(from unsafe.Pointer, bytes uintptr)
TEXT ·prefetch(SB), NOSPLIT, $0-16
	MOVQ from+0(FP), SI
	MOVQ bytes+8(FP), CX

line:
	PREFETCHT0 (SI)
	ADDQ       $64, SI
	SUBQ       $64, CX
	JGE        line
	RET
