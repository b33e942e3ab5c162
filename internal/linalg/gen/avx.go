package main

import (
	"fmt"
	"strings"
)

// width is a class of amd64's vector registers.
type width struct {
	prefix  string
	bytes   int
	bitwise string // suffix of the bitwise instructions
	tiles   []int  // rows of a product that fit in the registers at once
}

var (
	xmm = width{prefix: "X", bytes: 16}
	ymm = width{"Y", 32, "", []int{4, 2, 1}}
	zmm = width{"Z", 64, "Q", []int{8, 4, 2, 1}}
)

func (w width) reg(i int) string { return fmt.Sprint(w.prefix, i) }

// avx writes the kernels for AVX2 and AVX-512.
type avx struct{ *file }

// emit is file.emit, with a "§" for the register prefix.
func (f avx) emit(w width, format string, args ...any) {
	f.file.emit(strings.ReplaceAll(format, "§", w.prefix), args...)
}

func (f avx) kernels() {
	f.either("multiply", 8, f.multiply)
	f.either("subtractPivot", 64, f.subtractPivot)
	f.either("eliminateColumn", 56, f.eliminateColumn)
	f.either("eliminateBlock", 16, f.eliminateBlock)
	f.either("swap", 24, f.swap)
	for _, w := range []width{xmm, ymm} {
		f.rotate(w)
		f.reflect(w)
	}
	f.columnDots()
}

// either writes a function that has a body for each set, and runs the active one's.
func (f avx) either(name string, argumentBytes int, body func(width)) {
	f.emit(ymm, "TEXT ·%s(SB), NOSPLIT, $0-%d; CMPB ·active(SB), $const_AVX512; JEQ avx512", name, argumentBytes)
	f.scope = ymm.prefix
	body(ymm)
	f.emit(zmm, "avx512:")
	f.scope = zmm.prefix
	body(zmm)
}

// multiply walks down the strip in the tallest tiles that fit.
func (f avx) multiply(w width) {
	f.emit(w, "MOVQ p+0(FP), DI; MOVQ panel_a(DI), SI; MOVQ panel_c(DI), R10; MOVQ panel_d(DI), R11; MOVQ panel_rows(DI), R12")
	f.emit(w, "MOVQ panel_down(DI), R8; LEAQ (R8)(R8*2), R9; MOVQ panel_across(DI), R13")
	f.emit(w, "CMPQ panel_vectors(DI), $2; JEQ strip§2; JGT strip§3")
	for vectors := 1; vectors <= 3; vectors++ {
		f.scope = fmt.Sprint(w.prefix, vectors)
		f.emit(w, "strip@:")
		for _, rows := range w.tiles {
			f.emit(w, "tile%[1]d@:; CMPQ R12, $%[1]d; JLT after%[1]d@", rows)
			f.tile(w, rows, vectors)
			f.emit(w, "LEAQ (SI)(R8*%[1]d), SI; SUBQ $%[1]d, R12; JMP tile%[1]d@; after%[1]d@:", rows)
		}
		f.emit(w, "VZEROUPPER; RET")
	}
}

// tile keeps rows×vectors sums in registers; the registers after them hold b's row and one element of a.
func (f avx) tile(w width, rows, vectors int) {
	sum := func(i, v int) string { return w.reg(i*vectors + v) }
	factor := w.reg((rows + 1) * vectors)
	for i := range rows * vectors {
		f.emit(w, "VPXOR%s %[2]s, %[2]s, %[2]s", w.bitwise, w.reg(i))
	}
	f.emit(w, "MOVQ SI, AX; MOVQ panel_b(DI), DX; MOVQ panel_inner(DI), CX")
	if rows > 4 {
		f.emit(w, "LEAQ (SI)(R8*4), BX")
	}
	f.emit(w, "inner%d@:", rows)
	for v := range vectors {
		f.emit(w, "VMOVUPD %d(DX), %s", v*w.bytes, sum(rows, v))
	}
	for i := range rows {
		base, index := []string{"(AX)", "(BX)"}[i/4], []string{"", "(R8*1)", "(R8*2)", "(R9*1)"}[i%4]
		f.emit(w, "VBROADCASTSD %s%s, %s", base, index, factor)
		for v := range vectors {
			f.emit(w, "VFMADD231PD %s, %s, %s", sum(rows, v), factor, sum(i, v))
		}
	}
	if rows > 4 {
		f.emit(w, "ADDQ R13, BX")
	}
	f.emit(w, "ADDQ R13, AX; ADDQ panel_bStep(DI), DX; DECQ CX; JNZ inner%d@", rows)
	f.emit(w, "VBROADCASTSD panel_scale(DI), %s; MOVQ panel_cStep(DI), AX; MOVQ panel_dStep(DI), BX", factor)
	for i := range rows {
		for v := range vectors {
			f.emit(w, "VFMADD213PD %[1]d(R11), %[2]s, %[3]s; VMOVUPD %[3]s, %[1]d(R10)", v*w.bytes, factor, sum(i, v))
		}
		f.emit(w, "ADDQ AX, R10; ADDQ BX, R11")
	}
}

func (f avx) subtractPivot(w width) {
	f.emit(w, "MOVQ rows+0(FP), DI; MOVQ pivot+8(FP), SI; MOVQ step+16(FP), R8")
	f.emit(w, "MOVQ count+24(FP), CX; MOVQ width+32(FP), R9; MOVQ column+40(FP), R10; VBROADCASTSD scale+48(FP), §0")
	f.emit(w, "XORQ AX, AX; scale@:; VMULPD (SI)(AX*1), §0, §1; VMOVUPD §1, (SI)(AX*1); ADDQ $%d, AX; CMPQ AX, R9; JLT scale@", w.bytes)
	f.emit(w, "TESTQ CX, CX; JLE done@; VBROADCASTSD weight+56(FP), §2")
	f.emit(w, "row@:; CMPQ DI, SI; JEQ next@; MOVQ (DI)(R10*1), BX; ADDQ BX, BX; JEQ next@")
	f.emit(w, "VBROADCASTSD (DI)(R10*1), §0; VMULPD §0, §2, §0; XORQ AX, AX; subtract@:")
	for at := 0; at < zmm.bytes; at += w.bytes {
		f.emit(w, "VMOVUPD %[1]d(DI)(AX*1), §1; VFNMADD231PD %[1]d(SI)(AX*1), §0, §1; VMOVUPD §1, %[1]d(DI)(AX*1)", at)
	}
	f.emit(w, "ADDQ $64, AX; CMPQ AX, R9; JLT subtract@; next@:; ADDQ R8, DI; DECQ CX; JNZ row@; done@:; VZEROUPPER; RET")
}

// eliminateColumn treats the pivot row as any other, and then puts it right.
func (f avx) eliminateColumn(w width) {
	f.emit(w, "MOVQ rows+0(FP), DI; MOVQ pivot+8(FP), SI; MOVQ step+16(FP), R8; MOVQ count+24(FP), CX")
	f.emit(w, "MOVQ column+32(FP), R10; MOVQ later+40(FP), DX; VBROADCASTSD scale+48(FP), §0")
	vectors := zmm.bytes / w.bytes
	for v := range vectors {
		f.emit(w, "VMOVUPD %[1]d(SI), §1; VMOVUPD %[1]d(DX), §2; VMULPD §1, §0, §3", v*w.bytes)
		f.emit(w, "VPAND%[1]s §3, §2, §%[2]d; VPANDN%[1]s §1, §2, §1; VPOR%[1]s §1, §%[2]d, §%[3]d", w.bitwise, 4+v, 6+v)
	}
	f.emit(w, "row@:; VBROADCASTSD (DI)(R10*1), §0")
	for v := range vectors {
		f.emit(w, "VMOVUPD %[1]d(DI), §1; VFNMADD231PD §%[2]d, §0, §1; VMOVUPD §1, %[1]d(DI)", v*w.bytes, 4+v)
	}
	f.emit(w, "ADDQ R8, DI; DECQ CX; JNZ row@")
	for v := range vectors {
		f.emit(w, "VMOVUPD §%d, %d(SI)", 6+v, v*w.bytes)
	}
	f.emit(w, "VZEROUPPER; RET")
}

// eliminateBlock goes across in the widest strips whose pivot rows fit in the registers. SI is the
// multipliers, DI the strip, and AX a row's offset in both.
func (f avx) eliminateBlock(w width) {
	f.emit(w, "MOVQ multipliers+0(FP), SI; MOVQ b+8(FP), DX; LEAQ 64(SI), DI; MOVQ block_step(DX), R8; MOVQ block_width(DX), R9")
	f.emit(w, "MOVQ block_first(DX), R10; MOVQ block_end(DX), R11; MOVQ block_depth(DX), CX")
	for vectors := w.bytes / ymm.bytes; vectors > 0; vectors-- {
		f.scope = fmt.Sprint(w.prefix, vectors)
		f.emit(w, "strip@:; CMPQ R9, $%d; JLT after@", vectors*w.bytes)
		f.eliminateStrip(w, vectors)
		f.emit(w, "ADDQ $%[1]d, DI; SUBQ $%[1]d, R9; JMP strip@; after@:", vectors*w.bytes)
	}
	f.emit(w, "VZEROUPPER; RET")
}

func (f avx) eliminateStrip(w width, vectors int) {
	const other = depth // the registers after the pivot rows' hold one more row
	factor := w.reg((other + 1) * vectors)
	each := func(row int, format string) {
		for v := range vectors {
			f.emit(w, format, w.reg(row*vectors+v), v*w.bytes, factor)
		}
	}
	const load, store = "VMOVUPD %[2]d(DI)(AX*1), %[1]s", "VMOVUPD %[1]s, %[2]d(DI)(AX*1)"
	subtract := func(row, k int) {
		f.emit(w, "VBROADCASTSD %d(SI)(AX*1), %s", 8*k, factor)
		for v := range vectors {
			f.emit(w, "VFNMADD231PD %s, %s, %s", w.reg(k*vectors+v), factor, w.reg(row*vectors+v))
		}
	}

	// Each pivot row, as it stands at its own step.
	f.emit(w, "MOVQ R10, AX")
	for i := range depth {
		each(i, load)
		for k := range i {
			subtract(i, k)
		}
		f.emit(w, "VBROADCASTSD (block_scales+%d)(DX), %s", 8*i, factor)
		each(i, "VMULPD %[1]s, %[3]s, %[1]s")
		f.emit(w, "ADDQ R8, AX; CMPQ CX, $%d; JEQ others@", i+1)
	}

	// The other rows, but for those whose multipliers are all zero.
	f.emit(w, "others@:; MOVQ AX, BX; XORQ AX, AX; row@:; CMPQ AX, R10; CMOVQEQ BX, AX; CMPQ AX, R11; JGE pivots@")
	if w.bytes == zmm.bytes {
		f.emit(w, "VMOVUPD (SI)(AX*1), %[1]s; VPTESTMQ %[1]s, %[1]s, K1; KORTESTW K1, K1; JEQ next@", factor)
	} else {
		f.emit(w, "VMOVUPD (SI)(AX*1), %[1]s; VPOR 32(SI)(AX*1), %[1]s, %[1]s; VPTEST %[1]s, %[1]s; JEQ next@", factor)
	}
	each(other, load)
	for k := range depth {
		subtract(other, k)
		f.emit(w, "CMPQ CX, $%d; JEQ store@", k+1)
	}
	f.emit(w, "store@:")
	each(other, store)
	f.emit(w, "next@:; ADDQ R8, AX; JMP row@")

	// Each pivot row takes the steps after its own.
	f.emit(w, "pivots@:; MOVQ R10, AX")
	for i := range depth {
		for k := i + 1; k < depth; k++ {
			f.emit(w, "CMPQ CX, $%d; JEQ store%d@", k, i)
			subtract(i, k)
		}
		f.emit(w, "store%d@:", i)
		each(i, store)
		f.emit(w, "ADDQ R8, AX; CMPQ AX, BX; JEQ done@")
	}
	f.emit(w, "done@:")
}

func (f avx) swap(w width) {
	f.emit(w, "MOVQ a+0(FP), DI; MOVQ b+8(FP), SI; MOVQ width+16(FP), CX; XORQ AX, AX")
	f.emit(w, "loop@:; VMOVUPD (DI)(AX*1), §0; VMOVUPD (SI)(AX*1), §1; VMOVUPD §1, (DI)(AX*1); VMOVUPD §0, (SI)(AX*1)")
	f.emit(w, "ADDQ $%d, AX; CMPQ AX, CX; JLT loop@; VZEROUPPER; RET", w.bytes)
}

// rotate and reflect mix vectors that lie gap bytes apart, then move on by step.
const (
	loadWalk = "MOVQ x+0(FP), DI; MOVQ gap+8(FP), R8; MOVQ step+16(FP), R9; MOVQ count+24(FP), CX"
	endWalk  = "ADDQ R9, DI; DECQ CX; JG loop; VZEROUPPER; RET"
)

func (f avx) rotate(w width) {
	f.emit(w, "TEXT ·rotate%d(SB), NOSPLIT, $0-48", w.bytes/8)
	f.emit(w, loadWalk+"; VBROADCASTSD c+32(FP), Y4; VBROADCASTSD s+40(FP), Y5")
	f.emit(w, "loop:; VMOVUPD (DI), §0; VMOVUPD (DI)(R8*1), §1; VMULPD §0, §4, §2; VMULPD §1, §4, §3")
	f.emit(w, "VFMADD231PD §1, §5, §2; VFNMADD231PD §0, §5, §3; VMOVUPD §2, (DI); VMOVUPD §3, (DI)(R8*1); "+endWalk)
}

func (f avx) reflect(w width) {
	f.emit(w, "TEXT ·reflect%d(SB), NOSPLIT, $0-40", w.bytes/8)
	f.emit(w, loadWalk+"; MOVQ h+32(FP), SI")
	for i := range 6 {
		f.emit(w, "VBROADCASTSD %d(SI), Y%d", 8*i, 4+i)
	}
	f.emit(w, "loop:; VMOVUPD (DI), §0; VMOVUPD (DI)(R8*1), §1; VMOVUPD (DI)(R8*2), §2")
	f.emit(w, "VMULPD §2, §6, §3; VFMADD231PD §1, §5, §3; VFMADD231PD §0, §4, §3")
	f.emit(w, "VFNMADD231PD §3, §7, §0; VFNMADD231PD §3, §8, §1; VFNMADD231PD §3, §9, §2")
	f.emit(w, "VMOVUPD §0, (DI); VMOVUPD §1, (DI)(R8*1); VMOVUPD §2, (DI)(R8*2); "+endWalk)
}

func (f avx) columnDots() {
	f.emit(ymm, "TEXT ·columnDots(SB), NOSPLIT, $0-48; MOVQ a+8(FP), SI; MOVQ b+16(FP), DI; MOVQ aStep+24(FP), R8")
	f.emit(ymm, "MOVQ bStep+32(FP), R9; MOVQ rows+40(FP), CX; VXORPD Y0, Y0, Y0; VXORPD Y1, Y1, Y1")
	f.emit(ymm, "loop:; VMOVUPD (SI), Y2; VMOVUPD 32(SI), Y3; VFMADD231PD (DI), Y2, Y0; VFMADD231PD 32(DI), Y3, Y1")
	f.emit(ymm, "ADDQ R8, SI; ADDQ R9, DI; DECQ CX; JNZ loop")
	f.emit(ymm, "MOVQ out+0(FP), DI; VMOVUPD Y0, (DI); VMOVUPD Y1, 32(DI); VZEROUPPER; RET")
}
