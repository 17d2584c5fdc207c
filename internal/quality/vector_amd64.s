#include "textflag.h"

// Each lane is summed in the order of the plain code, with no fused step, so that the two agree to the bit.

// func weighAVX2(units *[10]float64, weights *[len(Values{})][10]float64, x []float64)
TEXT ·weighAVX2(SB), NOSPLIT, $0-40
	MOVQ    units+0(FP), DI
	MOVQ    weights+8(FP), SI
	MOVQ    x_base+16(FP), DX
	MOVQ    x_len+24(FP), CX
	VMOVUPD (DI), Y0
	VMOVUPD 32(DI), Y1
	VMOVUPD 64(DI), X2

input:
	VBROADCASTSD (DX), Y3
	VMULPD       (SI), Y3, Y4
	VADDPD       Y4, Y0, Y0
	VMULPD       32(SI), Y3, Y4
	VADDPD       Y4, Y1, Y1
	VMULPD       64(SI), X3, X4
	VADDPD       X4, X2, X2
	ADDQ         $80, SI
	ADDQ         $8, DX
	DECQ         CX
	JNZ          input

	VMOVUPD Y0, (DI)
	VMOVUPD Y1, 32(DI)
	VMOVUPD X2, 64(DI)
	VZEROUPPER
	RET

#define MISS(OFFSET, SUM) \
	VSUBPD OFFSET(DX), Y6, Y8 \
	VSUBPD OFFSET(DX), Y7, Y9 \
	VMULPD Y8, Y8, Y8         \
	VMULPD Y9, Y9, Y9         \
	VADDPD Y9, Y8, Y8         \
	VADDPD Y8, SUM, SUM

// func missesAVX2(sums *[24]float64, sides [][2]float64, bells *[24]float64)
TEXT ·missesAVX2(SB), NOSPLIT, $0-40
	MOVQ   sums+0(FP), DI
	MOVQ   sides_base+8(FP), SI
	MOVQ   sides_len+16(FP), CX
	MOVQ   bells+32(FP), DX
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	VXORPD Y2, Y2, Y2
	VXORPD Y3, Y3, Y3
	VXORPD Y4, Y4, Y4
	VXORPD Y5, Y5, Y5

distance:
	VBROADCASTSD (SI), Y6
	VBROADCASTSD 8(SI), Y7
	MISS(0, Y0)
	MISS(32, Y1)
	MISS(64, Y2)
	MISS(96, Y3)
	MISS(128, Y4)
	MISS(160, Y5)
	ADDQ         $16, SI
	ADDQ         $192, DX
	DECQ         CX
	JNZ          distance

	VMOVUPD Y0, (DI)
	VMOVUPD Y1, 32(DI)
	VMOVUPD Y2, 64(DI)
	VMOVUPD Y3, 96(DI)
	VMOVUPD Y4, 128(DI)
	VMOVUPD Y5, 160(DI)
	VZEROUPPER
	RET
