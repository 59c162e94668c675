package wasm

// segment is bytes that memory holds at the start.
type segment struct {
	address uint32
	bytes   []byte
}

func (s segment) end() uint32 { return s.address + uint32(len(s.bytes)) }

const (
	// segmentCost is about the size of a segment's header: fewer zeros are cheaper written out.
	segmentCost = 10
	// maxSegments is the most that the JavaScript embedding lets a module have.
	maxSegments = 100_000
)

// segments returns the module's data with its runs of zeros left out, since memory starts as zeros.
func (m *Module) segments() []segment {
	for gap := uint32(segmentCost); ; gap *= 4 {
		if segments := splitAtZeros(m.data, gap); len(segments) <= maxSegments {
			return segments
		}
	}
}

// splitAtZeros regroups data into segments that are parted by more than gap zeros.
func splitAtZeros(data []segment, gap uint32) []segment {
	var segments []segment
	var last *segment
	for _, piece := range data {
		for i, b := range piece.bytes {
			if b == 0 {
				continue
			}
			address := piece.address + uint32(i)
			if last == nil || address-last.end() > gap {
				segments = append(segments, segment{address: address})
				last = &segments[len(segments)-1]
			}
			for last.end() < address {
				last.bytes = append(last.bytes, 0)
			}
			last.bytes = append(last.bytes, b)
		}
	}
	return segments
}
