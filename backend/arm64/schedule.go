package arm64

import (
	"slices"

	"sx/backend/arm64/asm"
	"sx/backend/mach"
)

// gatherPairs brings accesses to neighbouring places together before registers are allocated, so
// that the two get different registers and planPair can fuse them. A second load moves up to the
// first, and a first store moves down to the second, past accesses that are sure to lie elsewhere.
func gatherPairs(f *mach.Func, insts []mach.Inst) {
	for _, stores := range [...]bool{false, true} {
		for i := 0; i < len(insts); i++ {
			if isDirect(&insts[i]) && accessOf(&insts[i]).IsStore() == stores && pullPartner(f, insts[i:min(len(insts), i+fusionWindow)]) {
				i++
			}
		}
		slices.Reverse(insts) // stores are pulled the other way
	}
}

// pullPartner moves an access that can pair with the first of insts next to that, if there is one.
func pullPartner(f *mach.Func, insts []mach.Inst) bool {
	access, first := accessOf(&insts[0]), extentOf(f, &insts[0])
	for i := 1; i < len(insts) && !isBarrier(&insts[i]); i++ {
		if in := &insts[i]; isDirect(in) && accessOf(in) == access {
			second := extentOf(f, in)
			if first.adjoins(second) && access.CanPair(min(first.start, second.start)) && canCross(f, access, second, insts[1:i]) {
				partner := *in
				copy(insts[2:], insts[1:i])
				insts[1] = partner
				return true
			}
		}
	}
	return false
}

// canCross reports whether an access to an extent may be made before or after insts alike.
func canCross(f *mach.Func, access asm.Access, at extent, insts []mach.Inst) bool {
	for i := range insts {
		in := &insts[i]
		if isAccess(in) && (access.IsStore() || accessOf(in).IsStore()) && !(isDirect(in) && at.avoids(extentOf(f, in))) {
			return false
		}
	}
	return true
}

// An extent is the bytes that a direct access touches, counted from a register or a slot.
type extent struct {
	base       mach.VReg
	slot       mach.Slot
	start, end int
}

func extentOf(f *mach.Func, in *mach.Inst) extent {
	x := extent{start: int(in.Mem.Disp), end: int(in.Mem.Disp) + accessOf(in).Size()}
	if operands := f.Operands(in); in.Mem.Kind == mach.InRegister {
		x.base = operands[len(operands)-1].VReg
	} else {
		x.slot = in.Mem.Slot()
	}
	return x
}

func (x extent) sharesOrigin(y extent) bool { return x.base == y.base && x.slot == y.slot }

func (x extent) adjoins(y extent) bool {
	return x.sharesOrigin(y) && (x.end == y.start || y.end == x.start)
}

func (x extent) avoids(y extent) bool {
	return x.sharesOrigin(y) && (x.end <= y.start || y.end <= x.start)
}
