package damage_test

import (
	"strings"
	"testing"
	"unicode/utf16"

	"sx/conformance/casetest"
	"sx/frontend/diag"
)

func reportOnFile(t *testing.T, name, data string) string {
	entry := casetest.TempFile(t, name, data)
	_, result := casetest.Lower(t, entry)
	return diag.Text(result.Files, result.Diagnostics)
}

// Each program has one error, whose place and wording show that the text before it was read aright.
func TestEncodings(t *testing.T) {
	inUTF16 := func(low, high int) func(string) string {
		return func(text string) string {
			var bytes []byte
			for _, unit := range utf16.Encode([]rune("\uFEFF" + text)) {
				bytes = append(bytes, byte(unit>>low), byte(unit>>high))
			}
			return string(bytes)
		}
	}
	encodings := map[string]func(string) string{
		"BOM":      func(text string) string { return "\uFEFF" + text },
		"CRLF":     strings.NewReplacer("\n", "\r\n").Replace,
		"UTF-16LE": inUTF16(0, 8),
		"UTF-16BE": inUTF16(8, 0),
	}
	for name, text := range map[string]string{
		"a.esq": "# é\nfn main() -> i32 = '😀' +\n  missing\n",
		"a.xe":  "# é\nprint(\"😀\",\n  missing)\n",
		"a.sls": "#!é\n # two\n  missing '😀' // é\n",
	} {
		for encoding, encode := range encodings {
			if report := reportOnFile(t, name, encode(text)); !strings.Contains(report, ":3:3: error: undefined") || strings.Count(report, "error:") != 1 {
				t.Errorf("%s in %s:\n%s", name, encoding, report)
			}
		}
	}
}
