#include "textflag.h"
#include "go_asm.h"

// The registers of runBMI2.
#define BITS AX
#define COUNT BX // only its low byte counts, as whole entries are taken from it
#define ENTRY CX
#define IN SI
#define OUT DI
#define LITERALS R8
#define DISTANCES R9
#define MASK R10
#define LAST_IN R11
#define LAST_OUT R12
#define LENGTH R13

// The new bits lie above those that count, so ENTRY still holds afterward.
#define FILL \
	SHLXQ COUNT, (IN), DX \
	ORQ   DX, BITS        \
	MOVL  COUNT, DX       \
	SHRL  $3, DX          \
	ANDL  $7, DX          \
	SUBQ  DX, IN          \
	ADDQ  $7, IN          \
	ORL   $56, COUNT

#define LOOK \
	MOVQ BITS, DX \
	ANDQ MASK, DX \
	MOVL (LITERALS)(DX*4), ENTRY

#define LITERAL \
	SHRXQ ENTRY, BITS, BITS           \
	SUBL  ENTRY, COUNT                \
	SHRL  $const_valueShift, ENTRY    \
	MOVB  ENTRY, (OUT)                \
	INCQ  OUT                         \
	LOOK

// func runBMI2(literals, distances *code, r *reader, dst []byte, n int) int
TEXT ·runBMI2(SB), NOSPLIT, $0-64
	MOVQ literals+0(FP), LITERALS
	MOVQ distances+8(FP), DISTANCES
	MOVQ code_mask(LITERALS), MASK
	MOVQ r+16(FP), DX
	MOVQ reader_bits(DX), BITS
	MOVQ reader_n(DX), COUNT
	MOVQ reader_src(DX), IN
	MOVQ reader_src+8(DX), LAST_IN
	LEAQ -16(IN)(LAST_IN*1), LAST_IN // a round fills twice
	ADDQ reader_next(DX), IN
	MOVQ dst_base+24(FP), OUT
	MOVQ dst_len+32(FP), LAST_OUT
	LEAQ -const_Slack(OUT)(LAST_OUT*1), LAST_OUT
	ADDQ n+48(FP), OUT
	CMPQ IN, LAST_IN
	JA   done
	FILL
	LOOK

	PCALIGN $32

round:
	CMPQ  IN, LAST_IN
	JA    done
	CMPQ  OUT, LAST_OUT
	JA    done
	FILL
	TESTL $const_isLiteral, ENTRY
	JZ    match

	// Four literals leave the bits to look up a fifth symbol.
	LITERAL
	TESTL $const_isLiteral, ENTRY
	JZ    refill
	LITERAL
	TESTL $const_isLiteral, ENTRY
	JZ    refill
	LITERAL
	TESTL $const_isLiteral, ENTRY
	JZ    refill
	LITERAL
	JMP   round

refill:
	FILL

match:
	// It takes at most 11+5 and 11+13 bits. None is used up until all of it is known to be sound.
	TESTL $const_isMatch, ENTRY
	JZ    done
	SHRXQ ENTRY, BITS, R14
	MOVL  ENTRY, DX
	SHRL  $const_extraShift, DX
	ANDL  $15, DX
	BZHIQ DX, R14, LENGTH
	SHRXQ DX, R14, R14
	ADDL  ENTRY, DX            // the bits so far, in its low byte
	SHRL  $const_valueShift, ENTRY
	ADDL  ENTRY, LENGTH

	MOVQ  code_mask(DISTANCES), ENTRY
	ANDQ  R14, ENTRY
	MOVL  (DISTANCES)(ENTRY*4), ENTRY
	TESTL $const_isMatch, ENTRY
	JZ    done
	SHRXQ ENTRY, R14, R14
	ADDL  ENTRY, DX
	MOVL  ENTRY, R15
	SHRL  $const_extraShift, R15
	ANDL  $15, R15
	ADDL  R15, DX
	BZHIQ R15, R14, R14
	SHRL  $const_valueShift, ENTRY
	ADDL  ENTRY, R14           // the distance
	MOVQ  OUT, R15
	SUBQ  R14, R15             // where it copies from
	JB    done
	CMPQ  R15, dst_base+24(FP)
	JB    done
	SHRXQ DX, BITS, BITS
	SUBL  DX, COUNT
	LOOK
	ADDQ  OUT, LENGTH          // where it ends
	CMPQ  R14, $8
	JB    bytes

words:
	MOVQ (R15), DX
	MOVQ DX, (OUT)
	ADDQ $8, R15
	ADDQ $8, OUT
	CMPQ OUT, LENGTH
	JB   words
	MOVQ LENGTH, OUT
	JMP  round

bytes:
	MOVBLZX (R15), DX
	MOVB    DX, (OUT)
	INCQ    R15
	INCQ    OUT
	CMPQ    OUT, LENGTH
	JB      bytes
	JMP     round

done:
	MOVQ    r+16(FP), DX
	MOVQ    BITS, reader_bits(DX)
	MOVBQZX COUNT, COUNT
	MOVQ    COUNT, reader_n(DX)
	SUBQ    reader_src(DX), IN
	MOVQ    IN, reader_next(DX)
	SUBQ    dst_base+24(FP), OUT
	MOVQ    OUT, ret+56(FP)
	RET

// func sumsAVX2(data []byte, weights *[32]int8) (sum, weighted uint32)
TEXT ·sumsAVX2(SB), NOSPLIT, $0-40
	MOVQ     data_base+0(FP), SI
	MOVQ     data_len+8(FP), CX
	MOVQ     weights+24(FP), DX
	VMOVDQU  (DX), Y4
	VPCMPEQW Y5, Y5, Y5
	VPSRLW   $15, Y5, Y5 // ones
	VPXOR    Y0, Y0, Y0  // the sum
	VPXOR    Y1, Y1, Y1  // of the sums before each stretch
	VPXOR    Y2, Y2, Y2  // of the bytes by their weights in their stretches
	VPXOR    Y6, Y6, Y6

stretch:
	VMOVDQU    (SI), Y3
	VPADDD     Y0, Y1, Y1
	VPSADBW    Y6, Y3, Y7
	VPADDD     Y7, Y0, Y0
	VPMADDUBSW Y4, Y3, Y3
	VPMADDWD   Y5, Y3, Y3
	VPADDD     Y3, Y2, Y2
	ADDQ       $32, SI
	SUBQ       $32, CX
	JA         stretch

	VPSLLD       $5, Y1, Y1
	VPADDD       Y2, Y1, Y1
	VPHADDD      Y1, Y0, Y0
	VPHADDD      Y0, Y0, Y0
	VEXTRACTI128 $1, Y0, X1
	VPADDD       X1, X0, X0
	VMOVQ        X0, AX
	MOVL         AX, sum+32(FP)
	SHRQ         $32, AX
	MOVL         AX, weighted+36(FP)
	VZEROUPPER
	RET
