package syntax

// clusterClass is the part that a code point plays in Maxon's rules for grapheme clusters.
// The runtime applies the same rules in rt/maxon/characters.sx.
type clusterClass uint8

const (
	plain clusterClass = iota
	control
	extender
	pictograph
	regional
	hangulL
	hangulV
	hangulT
	openSyllable
	closedSyllable
)

const joiner = 0x200D

var clusterRanges = []struct {
	first, last rune
	class       clusterClass
}{
	{0, 0x1F, control}, {0x7F, 0x9F, control}, {0x200B, 0x200B, control}, {0x200E, 0x200F, control}, {0x2028, 0x202E, control},
	{0x300, 0x36F, extender}, {0x200C, joiner, extender}, {0xFE00, 0xFE0F, extender}, {0x1F3FB, 0x1F3FF, extender},
	{0x2600, 0x27BF, pictograph}, {0x1F300, 0x1F64F, pictograph}, {0x1F680, 0x1F6FF, pictograph}, {0x1F900, 0x1FBFF, pictograph},
	{0x1F1E6, 0x1F1FF, regional},
	{0x1100, 0x115F, hangulL}, {0x1160, 0x11A7, hangulV}, {0x11A8, 0x11FF, hangulT}, {0xAC00, 0xD7A3, closedSyllable},
}

func classOf(r rune) clusterClass {
	for _, span := range clusterRanges {
		if span.first <= r && r <= span.last {
			if span.class == closedSyllable && (r-span.first)%28 == 0 {
				return openSyllable
			}
			return span.class
		}
	}
	return plain
}

// isOneCluster reports whether text is exactly one character.
func isOneCluster(text string) bool {
	runes := []rune(text)
	if len(runes) == 0 {
		return false
	}
	inPicture := false // a pictograph, and only extenders since
	for i, r := range runes[1:] {
		before, class := classOf(runes[i]), classOf(r)
		inPicture = before == pictograph || inPicture && before == extender
		joins := false
		switch {
		case before == control || class == control:
			joins = text == "\r\n"
		case class == extender:
			joins = true
		case class == pictograph:
			joins = inPicture && runes[i] == joiner
		case class == regional:
			joins = before == regional && i == 0
		case before == hangulL:
			joins = class >= hangulL && class != hangulT
		case before == hangulV || before == openSyllable:
			joins = class == hangulV || class == hangulT
		case before == hangulT || before == closedSyllable:
			joins = class == hangulT
		}
		if !joins {
			return false
		}
	}
	return true
}
