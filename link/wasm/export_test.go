package wasm

func (m *Module) SegmentCount() int { return len(m.segments()) }
