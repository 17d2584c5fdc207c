#include "textflag.h"
#include "go_asm.h"

// A stream lies at the offset S from R13. While it runs it has five registers: its BITS, their COUNT (of which
// only the low byte holds, as whole entries are taken from it), the ENTRY of its next symbol, and pointers IN and OUT.
// The stack has the last places of those two at which a round may begin, from the offset L. DX, R14 and R15 are scratch.

#define LOAD(S, L, BITS, COUNT, IN, OUT) \
	MOVQ (S+stream_reader+reader_bits)(R13), BITS \
	MOVQ (S+stream_reader+reader_n)(R13), COUNT \
	MOVQ (S+stream_reader+reader_src)(R13), IN \
	MOVQ (S+stream_reader+reader_src+8)(R13), DX \
	LEAQ -16(IN)(DX*1), DX \ // a round fills twice
	MOVQ DX, L(SP) \
	ADDQ (S+stream_reader+reader_next)(R13), IN \
	MOVQ (S+stream_dst)(R13), OUT \
	MOVQ (S+stream_dst+8)(R13), DX \
	LEAQ -const_Slack(OUT)(DX*1), DX \
	MOVQ DX, (L+8)(SP) \
	ADDQ (S+stream_written)(R13), OUT

#define STORE(S, BITS, COUNT, IN, OUT) \
	MOVQ    BITS, (S+stream_reader+reader_bits)(R13) \
	MOVBQZX COUNT, COUNT \
	MOVQ    COUNT, (S+stream_reader+reader_n)(R13) \
	SUBQ    (S+stream_reader+reader_src)(R13), IN \
	MOVQ    IN, (S+stream_reader+reader_next)(R13) \
	SUBQ    (S+stream_dst)(R13), OUT \
	MOVQ    OUT, (S+stream_written)(R13)

#define CHECK(L, IN, OUT) \
	CMPQ IN, L(SP) \
	JA   done \
	CMPQ OUT, (L+8)(SP) \
	JA   done

// The new bits lie above those that count, so an entry still holds afterward.
#define FILL(BITS, COUNT, IN) \
	SHLXQ COUNT, (IN), DX \
	ORQ   DX, BITS \
	MOVL  COUNT, DX \
	NOTL  DX \
	ANDL  $56, DX \
	SHRL  $3, DX \
	ADDQ  DX, IN \
	ORL   $56, COUNT

#define LOOK(S, BITS, ENTRY) \
	MOVQ (S+stream_literals+code_mask)(R13), ENTRY \
	ANDQ BITS, ENTRY \
	MOVL (S+stream_literals+code_table)(R13)(ENTRY*4), ENTRY

#define LITERAL(S, BITS, COUNT, ENTRY, OUT) \
	SHRXQ ENTRY, BITS, BITS \
	SUBL  ENTRY, COUNT \
	SHRL  $const_valueShift, ENTRY \
	MOVB  ENTRY, (OUT) \
	INCQ  OUT \
	LOOK(S, BITS, ENTRY)

// A match takes at most 11+5 and 11+13 bits. None is used up until all of it is known to be sound.
// DX counts the bits, X0 keeps the length, R14 ends as the distance, and R15 as the source.
#define MATCH(S, BITS, COUNT, ENTRY, OUT, WORDS, BYTES, NEXT) \
	TESTL $const_isMatch, ENTRY \
	JZ    done \
	SHRXQ ENTRY, BITS, R14 \
	MOVL  ENTRY, DX \
	SHRL  $const_extraShift, DX \
	ANDL  $15, DX \
	BZHIQ DX, R14, R15 \
	SHRXQ DX, R14, R14 \
	ADDL  ENTRY, DX \
	SHRL  $const_valueShift, ENTRY \
	ADDL  ENTRY, R15 \
	MOVQ  R15, X0 \
	MOVQ  (S+stream_distances+code_mask)(R13), ENTRY \
	ANDQ  R14, ENTRY \
	MOVL  (S+stream_distances+code_table)(R13)(ENTRY*4), ENTRY \
	TESTL $const_isMatch, ENTRY \
	JZ    done \
	SHRXQ ENTRY, R14, R14 \
	ADDL  ENTRY, DX \
	MOVL  ENTRY, R15 \
	SHRL  $const_extraShift, R15 \
	ANDL  $15, R15 \
	ADDL  R15, DX \
	BZHIQ R15, R14, R14 \
	SHRL  $const_valueShift, ENTRY \
	ADDL  ENTRY, R14 \
	MOVQ  OUT, R15 \
	SUBQ  R14, R15 \
	JB    done \
	CMPQ  R15, (S+stream_dst)(R13) \
	JB    done \
	SHRXQ DX, BITS, BITS \
	SUBL  DX, COUNT \
	LOOK(S, BITS, ENTRY) \
	CMPQ  R14, $8 \
	MOVQ  X0, R14 \
	LEAQ  (OUT)(R14*1), R14 \
	JB    BYTES \
WORDS: \
	MOVQ  (R15), DX \
	MOVQ  DX, (OUT) \
	ADDQ  $8, R15 \
	ADDQ  $8, OUT \
	CMPQ  OUT, R14 \
	JB    WORDS \
	MOVQ  R14, OUT \
	JMP   NEXT \
BYTES: \
	MOVBLZX (R15), DX \
	MOVB  DX, (OUT) \
	INCQ  R15 \
	INCQ  OUT \
	CMPQ  OUT, R14 \
	JB    BYTES \
	JMP   NEXT

#define ONE \
	TESTL $const_isLiteral, CX \
	JZ    match \
	LITERAL(0, AX, BX, CX, DI)

// func runBMI2(s *stream)
TEXT ·runBMI2(SB), NOSPLIT, $16-8
	MOVQ s+0(FP), R13
	LOAD(0, 0, AX, BX, SI, DI)
	CHECK(0, SI, DI)
	FILL(AX, BX, SI)
	LOOK(0, AX, CX)

round:
	// Four literals leave the bits to look up a fifth symbol.
	CHECK(0, SI, DI)
	FILL(AX, BX, SI)
	ONE
	ONE
	ONE
	ONE
	JMP round

match:
	FILL(AX, BX, SI)
	MATCH(0, AX, BX, CX, DI, words, bytes, round)

done:
	STORE(0, AX, BX, SI, DI)
	RET

#define BOTH \
	MOVL  CX, DX \
	ANDL  R10, DX \
	TESTL $const_isLiteral, DX \
	JZ    first \
	LITERAL(0, AX, BX, CX, DI) \
	LITERAL(stream__size, R8, R9, R10, R12)

// func runBothBMI2(s *[2]stream)
TEXT ·runBothBMI2(SB), NOSPLIT, $32-8
	MOVQ s+0(FP), R13
	LOAD(0, 0, AX, BX, SI, DI)
	LOAD(stream__size, 16, R8, R9, R11, R12)
	CHECK(0, SI, DI)
	CHECK(16, R11, R12)
	FILL(AX, BX, SI)
	FILL(R8, R9, R11)
	LOOK(0, AX, CX)
	LOOK(stream__size, R8, R10)

round:
	CHECK(0, SI, DI)
	CHECK(16, R11, R12)
	FILL(AX, BX, SI)
	FILL(R8, R9, R11)
	BOTH
	BOTH
	BOTH
	BOTH
	JMP round

first:
	TESTL $const_isLiteral, CX
	JNZ   second
	FILL(AX, BX, SI)
	MATCH(0, AX, BX, CX, DI, words1, bytes1, round)

second:
	FILL(R8, R9, R11)
	MATCH(stream__size, R8, R9, R10, R12, words2, bytes2, round)

done:
	STORE(0, AX, BX, SI, DI)
	STORE(stream__size, R8, R9, R11, R12)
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
