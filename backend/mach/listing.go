package mach

import (
	"fmt"
	"strings"

	"sx/backend/abi"
)

var opNames = [FirstOp]string{
	Invalid: "invalid", Move: "move", Load: "load", Store: "store", Const: "const", LoadAddress: "address",
	Call: "call", Syscall: "syscall", CopyBlock: "copyblock", Params: "params", Prologue: "prologue", Epilogue: "epilogue",
	Jump: "jump", Return: "return", TailCall: "tailcall", Fail: "fail", Trap: "trap",
}

// Listing returns f as text, for tests and reports of internal errors. It shows registers if they are allocated.
func (f *Func) Listing(machine Machine, allocated bool) string {
	var text strings.Builder
	for b := range BlockID(len(f.Blocks)) {
		block := &f.Blocks[b]
		fmt.Fprintf(&text, "b%d%v: weight %.3g\n", b, block.Params, block.Weight)
		for _, in := range f.Code(b) {
			if in.Op < FirstOp {
				fmt.Fprintf(&text, "\t%s.%v", opNames[in.Op], in.Type)
			} else {
				fmt.Fprintf(&text, "\t%s.%v", machine.OpName(in.Op), in.Type)
			}
			for _, operand := range f.Operands(&in) {
				text.WriteString(" " + operand.text(allocated))
			}
			if in.Mem.Kind != NoMem {
				base := [...]string{InRegister: "base", InFrame: "slot", InSymbol: "symbol"}[in.Mem.Kind]
				fmt.Fprintf(&text, " [%s%d%+d]", base, in.Mem.Ref, in.Mem.Disp)
			}
			if in.Imm != 0 {
				fmt.Fprintf(&text, " #%d", in.Imm)
			}
			text.WriteByte('\n')
		}
		for _, edge := range block.Succs {
			fmt.Fprintf(&text, "\t-> b%d%v\n", edge.To, edge.Args)
		}
	}
	return text.String()
}

func (v VReg) String() string { return fmt.Sprintf("v%d", uint32(v)) }

func (o Operand) text(allocated bool) string {
	text := [...]string{Read: "", Write: "=", WriteEarly: "&"}[o.Role] + o.VReg.String()
	switch {
	case !allocated && o.Constraint != FixedReg:
		return text
	case o.Reg == abi.NoReg:
		return text + ":stack"
	case o.Reg >= abi.Vector:
		return fmt.Sprintf("%s:f%d", text, o.Reg-abi.Vector)
	}
	return fmt.Sprintf("%s:r%d", text, o.Reg)
}
