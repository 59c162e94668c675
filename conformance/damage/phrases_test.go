package damage_test

import (
	"math/rand/v2"
	"regexp"
	"strings"
)

// A language says how to damage its programs so that they mostly still parse.
type language struct {
	folder   string // of its cases
	comment  *regexp.Regexp
	oddities []string // may stand for any word
	wrappers []string // may stand around any word, which takes the place of X
}

func list(items string) []string { return strings.Split(items, " | ") }

var languages = []*language{
	{
		"sx", regexp.MustCompile(`//.*`),
		list("null | --- | .{} | .[] | () | (1,) | .x | void | Any | Type | noreturn | main | print | 0 | -1 | 1e999 | " +
			"9223372036854775807 | [0]u8 | []void | ?*void | Vector(1, bool) | struct {} | enum {} | union {} | $T | _ | {} | " +
			"(() => 1) | closure(() => 1) | exit(1) | { return; } | s1 | u64.max"),
		list("@X | X.* | X! | -X | !X | ~X | xx X | #run X | X() | X[0] | X[..] | X.len | X.0 | X?.x | (X, X) | .[X] | .{X} | " +
			"?X | *X | []X | [2]X | [X]u8 | cast(X) 1 | cast(Any) X | type_of(X) | size_of(X) | List(X) | Closure(X) | " +
			"closure(() => X) | (X ?? X) | (if X then X else X) | { X; }"),
	},
	{
		"xe", regexp.MustCompile(`#.*`),
		list(`1 | "a" | true | [] | [][0] | [1, "a", [true]][0] | ["a", []][0] | [[2]] | (true + 1) | print()`),
		list(`[X] | X[0] | -X | not X | (X + X) | (X + [X]) | (X and X) | length(X) | type(X) | convert(X, X)`),
	},
	{
		"esque", regexp.MustCompile(`#.*`),
		list(`0 | -1 | 1.5 | 255_u8 | true | "a" | {} | { return 0 } | [1] | [[1.0]] | (0..3) | unit | string | f64[2, 2] | main | _`),
		list(`[X] | X[0] | -X | !X | +/X | min/X | (X as f32) | (X .* X) | (X @ X) | { X } | { X; } | tabulate(2, |_| X) | ` +
			`iterate(2, X, |x| x) | (if true { X } else { return X }) | (match X { x => x })`),
	},
	{
		"stack", regexp.MustCompile(`//.*`),
		list(`0 | -1 | 1.5 | 255:u8 | 'a' | "a" | true | ::x | [:i64] | [[1] []] | {} | dup | drop | swap | depth | break | continue | T`),
		list(`[X] | X X | X dup | X drop | X to_str | { X } eval | true { X } { X } if | { false } { X } while | [1] { X } map | X ::c const c`),
	},
	{
		"maxon", regexp.MustCompile(`//.*`),
		list(`0 | -1 | 1.5 | 'a' | "a" | true | [] | [1] | (1, "a") | self | Self | main | String | bool | _`),
		list(`[X] | (X, X) | -X | not X | X() | X.0 | X.clone() | X.count() | "{X}" | (try X) | (try X otherwise X) | (X as float) | X{}`),
	},
}

var (
	// A word is a name or a literal; types are words that have a class of their own too.
	words = []*regexp.Regexp{
		regexp.MustCompile(`\b[A-Za-z_]\w*|\b\d[\w.]*|"[^"\n]*"`),
		regexp.MustCompile(`\b([sifu]\d+|[A-Z]\w*|string|bool|char|unit|int|float)\b`),
	}
	phrases = []*regexp.Regexp{
		regexp.MustCompile(`\([^()\n]*\)`),
		regexp.MustCompile(`\[[^\[\]\n]*\]`),
		regexp.MustCompile(`\{[^{}]*\}`),
		regexp.MustCompile(` ([-+*/%&|^<>=!?.@]+|and|or|in|mod) `),
		regexp.MustCompile(`(?m)^[ \t]+[^{}\n]*$`),
		regexp.MustCompile(`::|:=`),
	}
)

// damage puts one or two pieces of a program in the place of others of their class.
func (l *language) damage(text string, random *rand.Rand) string {
	text = l.comment.ReplaceAllString(text, "")
	for range 1 + random.IntN(2) {
		isWord := random.IntN(2) == 0
		class := pick(random, phrases)
		if isWord {
			class = words[random.IntN(4)/3]
		}
		places := class.FindAllStringIndex(text, -1)
		if len(places) == 0 {
			continue
		}
		at, from := pick(random, places), pick(random, places)
		old, other := text[at[0]:at[1]], text[from[0]:from[1]]
		choices := []string{other, other, other, ""}
		if isWord {
			choices = []string{other, pick(random, l.oddities), strings.ReplaceAll(pick(random, l.wrappers), "X", old)}
		}
		text = text[:at[0]] + pick(random, choices) + text[at[1]:]
	}
	return text
}

func pick[T any](random *rand.Rand, from []T) T { return from[random.IntN(len(from))] }
