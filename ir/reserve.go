package ir

// Reserve gives the empty block b room for exactly so many parameters, instructions and
// successors, which spares a caller that knows them the waste of growing.
func (f *Func) Reserve(b Block, params, insts, succs int) {
	block := &f.Blocks[b]
	block.Params, block.Insts, block.Succs = f.values.carve(params), f.values.carve(insts), f.edges.carve(succs)
}
