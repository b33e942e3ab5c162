package main

// neon writes the kernels for arm64. A register holds two numbers, so four stand for one vector of
// linalg's. They take the same steps as avx's, in the same order.
type neon struct{ *file }

func (f neon) kernels() {
	f.multiply()
	f.subtractPivot()
	f.eliminateColumn()
	f.eliminateBlock()
	f.swap()
	for _, registers := range []int{1, 2} {
		f.rotate(registers)
		f.reflect(registers)
	}
	f.columnDots()
}

// scaled is an instruction that multiplies a vector by one element of another. Go's assembler has no names for them.
type scaled struct {
	name   string
	opcode int
}

var (
	times    = scaled{"FMUL", 0x4fc09000}
	add      = scaled{"FMLA", 0x4fc01000}
	subtract = scaled{"FMLS", 0x4fc05000}
)

// apply takes count registers from source on, times a scalar, to those from target on.
// Scalar 2r is the low element of register r, and 2r+1 its high one.
func (f neon) apply(op scaled, target, source, count, scalar int) {
	for v := range count {
		word := op.opcode | scalar/2<<16 | scalar%2<<11 | (source+v)<<5 | (target + v)
		f.emit("WORD $%#x // %s V%d.D[%d], V%d.D2, V%d.D2", word, op.name, scalar/2, scalar%2, source+v, target+v)
	}
}

// load fills count registers, from first on, from the address in a general register.
func (f neon) load(first, count int, address string) {
	if count == 1 {
		f.emit("FMOVQ (%s), F%d", address, first)
	}
	for v := 0; v+1 < count; v += 2 {
		f.emit("FLDPQ %d(%s), (F%d, F%d)", 16*v, address, first+v, first+v+1)
	}
}

func (f neon) store(first, count int, address string) {
	if count == 1 {
		f.emit("FMOVQ F%d, (%s)", first, address)
	}
	for v := 0; v+1 < count; v += 2 {
		f.emit("FSTPQ (F%d, F%d), %d(%s)", first+v, first+v+1, 16*v, address)
	}
}

func (f neon) zero(count int) {
	for v := range count {
		f.emit("VEOR V%[1]d.B16, V%[1]d.B16, V%[1]d.B16", v)
	}
}

// multiply keeps a tile's sums in V0 to V23, b's row in V24 to V27, and elements of a in the rest.
// R20 to R25 are the offsets of the tile's rows in a.
func (f neon) multiply() {
	f.emit("TEXT ·multiply(SB), NOSPLIT, $0-8; MOVD p+0(FP), R0; MOVD panel_a(R0), R1; MOVD panel_c(R0), R2; MOVD panel_d(R0), R3")
	f.emit("MOVD panel_rows(R0), R4; MOVD panel_down(R0), R5; MOVD panel_across(R0), R6")
	f.emit("MOVD panel_bStep(R0), R7; MOVD panel_cStep(R0), R8; MOVD panel_dStep(R0), R9; MOVD ZR, R20")
	for i := 20; i < 25; i++ {
		f.emit("ADD R5, R%d, R%d", i, i+1)
	}
	for _, rows := range []int{6, 4, 2, 1} {
		f.emit("tile%[1]d:; CMP $%[1]d, R4; BLT after%[1]d", rows)
		f.zero(4 * rows)
		f.emit("MOVD R1, R10; MOVD panel_b(R0), R11; MOVD panel_inner(R0), R12; inner%d:", rows)
		f.load(24, 4, "R11")
		for i := range rows {
			f.emit("FMOVD (R10)(R%d), F%d", 20+i, 28+i%4)
			f.apply(add, 4*i, 24, 4, 2*(28+i%4))
		}
		f.emit("ADD R6, R10; ADD R7, R11; SUB $1, R12; CBNZ R12, inner%d; FMOVD panel_scale(R0), F28", rows)
		for i := range rows {
			f.load(24, 4, "R3")
			f.apply(add, 24, 4*i, 4, 2*28)
			f.store(24, 4, "R2")
			f.emit("ADD R5, R1; ADD R8, R2; ADD R9, R3")
		}
		f.emit("SUB $%[1]d, R4; B tile%[1]d; after%[1]d:", rows)
	}
	f.emit("RET")
}

func (f neon) subtractPivot() {
	f.emit("TEXT ·subtractPivot(SB), NOSPLIT, $0-64; MOVD rows+0(FP), R0; MOVD pivot+8(FP), R1; MOVD step+16(FP), R2")
	f.emit("MOVD count+24(FP), R3; MOVD width+32(FP), R4; MOVD column+40(FP), R5; FMOVD scale+48(FP), F8; FMOVD weight+56(FP), F9")
	f.emit("ADD R1, R4; MOVD R1, R6; scale:")
	f.load(0, 4, "R6")
	f.apply(times, 0, 0, 4, 2*8)
	f.store(0, 4, "R6")
	f.emit("ADD $64, R6; CMP R4, R6; BLO scale; CBZ R3, done")
	f.emit("row:; CMP R0, R1; BEQ next; MOVD (R0)(R5), R6; LSL $1, R6; CBZ R6, next")
	f.emit("FMOVD (R0)(R5), F8; FMULD F9, F8; MOVD R1, R6; MOVD R0, R7; subtract:")
	f.load(0, 4, "R7")
	f.load(4, 4, "R6")
	f.apply(subtract, 0, 4, 4, 2*8)
	f.store(0, 4, "R7")
	f.emit("ADD $64, R6; ADD $64, R7; CMP R4, R6; BLO subtract; next:; ADD R2, R0; SUB $1, R3; CBNZ R3, row; done:; RET")
}

// eliminateColumn treats the pivot row as any other, and then puts it right.
func (f neon) eliminateColumn() {
	f.emit("TEXT ·eliminateColumn(SB), NOSPLIT, $0-56; MOVD rows+0(FP), R0; MOVD pivot+8(FP), R1; MOVD step+16(FP), R2")
	f.emit("MOVD count+24(FP), R3; MOVD column+32(FP), R4; MOVD later+40(FP), R5; FMOVD scale+48(FP), F16")
	f.load(8, 4, "R1")
	f.load(12, 4, "R5")
	f.apply(times, 4, 8, 4, 2*16)
	for v := range 4 {
		f.emit("VAND V%[3]d.B16, V%[1]d.B16, V%[1]d.B16; VBIT V%[3]d.B16, V%[1]d.B16, V%[2]d.B16", 4+v, 8+v, 12+v)
	}
	f.emit("row:; FMOVD (R0)(R4), F16")
	f.load(0, 4, "R0")
	f.apply(subtract, 0, 4, 4, 2*16)
	f.store(0, 4, "R0")
	f.emit("ADD R2, R0; SUB $1, R3; CBNZ R3, row")
	f.store(8, 4, "R1")
	f.emit("RET")
}

// eliminateBlock goes across in strips of two registers. V0 to V15 hold the pivot rows, V16 and V17 one
// more row, V20 to V23 a row's multipliers, and V24 to V27 the scales. R1 is the multipliers, R2 the strip,
// and R8 a row's offset in both.
func (f neon) eliminateBlock() {
	const other, multipliers, scales = depth, 20, 24
	f.emit("TEXT ·eliminateBlock(SB), NOSPLIT, $0-16; MOVD multipliers+0(FP), R1; MOVD b+8(FP), R0; ADD $64, R1, R2")
	f.emit("MOVD block_step(R0), R3; MOVD block_width(R0), R4; MOVD block_first(R0), R5; MOVD block_end(R0), R6; MOVD block_depth(R0), R7")
	f.emit("ADD $block_scales, R0")
	f.load(scales, 4, "R0")
	enter := func() {
		f.emit("ADD R8, R1, R10; ADD R8, R2, R11")
		f.load(multipliers, 4, "R10")
	}

	// Each pivot row, as it stands at its own step.
	f.emit("strip:; MOVD R5, R8")
	for i := range depth {
		enter()
		f.load(2*i, 2, "R11")
		for k := range i {
			f.apply(subtract, 2*i, 2*k, 2, 2*multipliers+k)
		}
		f.apply(times, 2*i, 2*i, 2, 2*scales+i)
		f.emit("ADD R3, R8; CMP $%d, R7; BEQ others", i+1)
	}

	// The other rows, but for those whose multipliers are all zero.
	f.emit("others:; MOVD R8, R9; MOVD ZR, R8; row:; CMP R5, R8; CSEL EQ, R9, R8, R8; CMP R6, R8; BGE pivots")
	enter()
	f.emit("VORR V20.B16, V21.B16, V18.B16; VORR V22.B16, V23.B16, V19.B16; VORR V18.B16, V19.B16, V18.B16")
	f.emit("VMOV V18.D[0], R12; VMOV V18.D[1], R13; ORR R12, R13; CBZ R13, next")
	f.load(2*other, 2, "R11")
	for k := range depth {
		f.apply(subtract, 2*other, 2*k, 2, 2*multipliers+k)
		f.emit("CMP $%d, R7; BEQ store", k+1)
	}
	f.emit("store:")
	f.store(2*other, 2, "R11")
	f.emit("next:; ADD R3, R8; B row")

	// Each pivot row takes the steps after its own.
	f.emit("pivots:; MOVD R5, R8")
	for i := range depth {
		enter()
		for k := i + 1; k < depth; k++ {
			f.emit("CMP $%d, R7; BEQ store%d", k, i)
			f.apply(subtract, 2*i, 2*k, 2, 2*multipliers+k)
		}
		f.emit("store%d:", i)
		f.store(2*i, 2, "R11")
		f.emit("ADD R3, R8; CMP R9, R8; BEQ done")
	}
	f.emit("done:; ADD $32, R2; SUB $32, R4; CBNZ R4, strip; RET")
}

func (f neon) swap() {
	f.emit("TEXT ·swap(SB), NOSPLIT, $0-24; MOVD a+0(FP), R0; MOVD b+8(FP), R1; MOVD width+16(FP), R2; loop:")
	f.load(0, 4, "R0")
	f.load(4, 4, "R1")
	f.store(4, 4, "R0")
	f.store(0, 4, "R1")
	f.emit("ADD $64, R0; ADD $64, R1; SUB $64, R2; CBNZ R2, loop; RET")
}

// walk writes the loop of rotate and reflect, whose vectors are at R0, R4 and R5.
func (f neon) walk(mix func()) {
	f.emit("MOVD x+0(FP), R0; MOVD gap+8(FP), R1; MOVD step+16(FP), R2; MOVD count+24(FP), R3; loop:; ADD R1, R0, R4; ADD R1, R4, R5")
	mix()
	f.emit("ADD R2, R0; SUBS $1, R3; BGT loop; RET")
}

func (f neon) rotate(registers int) {
	const x, y, newX, newY, c, s = 0, 2, 4, 6, 2 * 8, 2 * 9
	f.emit("TEXT ·rotate%d(SB), NOSPLIT, $0-48; FMOVD c+32(FP), F8; FMOVD s+40(FP), F9", 2*registers)
	f.walk(func() {
		f.load(x, registers, "R0")
		f.load(y, registers, "R4")
		f.apply(times, newX, x, registers, c)
		f.apply(times, newY, y, registers, c)
		f.apply(add, newX, y, registers, s)
		f.apply(subtract, newY, x, registers, s)
		f.store(newX, registers, "R0")
		f.store(newY, registers, "R4")
	})
}

func (f neon) reflect(registers int) {
	const sum, v, w = 6, 2 * 8, 2*8 + 3
	f.emit("TEXT ·reflect%d(SB), NOSPLIT, $0-40; MOVD h+32(FP), R0; VLD1 (R0), [V8.D2, V9.D2, V10.D2]", 2*registers)
	addresses := []string{"R0", "R4", "R5"}
	f.walk(func() {
		for i, address := range addresses {
			f.load(2*i, registers, address)
		}
		f.apply(times, sum, 4, registers, v+2)
		f.apply(add, sum, 2, registers, v+1)
		f.apply(add, sum, 0, registers, v)
		for i, address := range addresses {
			f.apply(subtract, 2*i, sum, registers, w+i)
			f.store(2*i, registers, address)
		}
	})
}

func (f neon) columnDots() {
	f.emit("TEXT ·columnDots(SB), NOSPLIT, $0-48; MOVD a+8(FP), R0; MOVD b+16(FP), R1; MOVD aStep+24(FP), R2")
	f.emit("MOVD bStep+32(FP), R3; MOVD rows+40(FP), R4")
	f.zero(4)
	f.emit("loop:")
	f.load(4, 4, "R0")
	f.load(8, 4, "R1")
	for v := range 4 {
		f.emit("VFMLA V%d.D2, V%d.D2, V%d.D2", 8+v, 4+v, v)
	}
	f.emit("ADD R2, R0; ADD R3, R1; SUB $1, R4; CBNZ R4, loop; MOVD out+0(FP), R0")
	f.store(0, 4, "R0")
	f.emit("RET")
}
