package macro

import (
	"io/fs"
	"strings"
	"testing"
)

func expand(text string, others map[string]string) (string, error) {
	out, _, err := Expand("dir/m.mod", func(name string) (string, error) {
		if name == "dir/m.mod" {
			return text, nil
		}
		if content, ok := others[name]; ok {
			return content, nil
		}
		return "", fs.ErrNotExist
	})
	if err != nil {
		return "", err
	}
	return strings.Join(strings.Fields(out.String()), " "), nil
}

// The expected values follow the section on the macro language in Dynare's manual.
func TestExpressions(t *testing.T) {
	for expression, want := range map[string]string{
		`1+2*3`: "7", `-2^2`: "-4", `2^-1`: "0.5", `1/3`: "0.333333333333333", `1e6`: "1000000", `7-2-1`: "4",
		`1 < 2 && !(2 <= 1)`: "true", `0 || 3 > 4`: "false", `"a" < "b"`: "true", `1 != 1`: "false", `true || nothing`: "true",
		`"a" + "b"`: "ab", `"abcd"[2:3]`: "bc", `"a}b"`: "a}b", `length("abc")`: "3",
		`1:4`: "[1, 2, 3, 4]", `6:-2:1`: "[6, 4, 2]", `1:0`: "[]", `1:1+1`: "[1, 2]",
		`[4,5,6][2]`: "5", `[4,5,6][2:3]`: "[5, 6]", `[4,5,6][1,3]`: "[4, 6]", `2 in [1,2]`: "true",
		`[1,2]+[2]`: "[1, 2, 2]", `[1,2,3]-[2]`: "[1, 3]", `[1,2]|[2,3]`: "[1, 2, 3]", `[1,2]&[2,3]`: "[2]",
		`[1,2]*["a"]`: "[(1, a), (2, a)]", `[1]^3`: "[(1, 1, 1)]", `sum(1:4)`: "10", `isempty([])`: "true",
		`[i in 1:5 when mod(i,2) == 0]`: "[2, 4]", `[i^2 for i in 1:3 when i > 1]`: "[4, 9]", `[i+j for (i,j) in [(1,2)]]`: "[3]",
		`(string) 3 + "x"`: "3x", `(real) "2.5" + 1`: "3.5", `(bool) 2`: "true", `(array) 1`: "[1]", `(tuple) [1,2]`: "(1, 2)", `(real) [4]`: "4",
		`max(1, floor(2.7))`: "2", `defined(x)`: "false", `isstring("")`: "true", `sign(-3)`: "-1", `normcdf(0)`: "0.5",
	} {
		if got, err := expand("@{"+expression+"}", nil); got != want || err != nil {
			t.Errorf("%s = %q, %v; want %q", expression, got, err, want)
		}
	}
}

func TestDirectives(t *testing.T) {
	files := map[string]string{"dir/a.inc": "@#define n = n+1\nA@{n}", "dir/lib/b.inc": "B\n@#include \"c.inc\"", "dir/lib/c.inc": "C"}
	for text, want := range map[string]string{
		"@#define x = 2 // two\n@#if x == 1\na\n@#elseif x == 2\nb\n@#else\nc\n@#endif":      "b",
		"@#ifndef x\n  @# define x\n@#endif\n@#ifdef x\n@{x}\n@#endif":                       "true",
		"@#for c in [\"H\", \\\\\n \"F\"]\n@#for i in 1:2\ny_@{c}@{i}\n@#endfor\n@#endfor":   "y_H1 y_H2 y_F1 y_F2",
		"@#for (i, j) in [1,2]*[1,2] when i != j\n@{i}@{j}\n@#endfor":                        "12 21",
		"@#define f(a, b) = a*b + k\n@#define k = 1\n@{f(2, 3)}":                             "7",
		"@#define n = 0\n@#include \"a.inc\"\n@#include \"a\" + \".inc\"":                    "A1 A2",
		"// --+ options: nostrict, -Dn=3 -Ilib +--\n@{n}\n@#include \"c.inc\"":               "// --+ options: nostrict, -Dn=3 -Ilib +-- 3 C",
		"@#includepath \"lib\"\n@#include \"b.inc\"":                                         "B C",
		"@#if 0\n@{undefined}\n@#error \"no\"\n@#endif\n// @#define x = 1\n@#echo \"hello\"": "// @#define x = 1",
	} {
		if got, err := expand(text, files); got != want || err != nil {
			t.Errorf("%q gives %q, %v; want %q", text, got, err, want)
		}
	}
}

func TestErrors(t *testing.T) {
	for text, want := range map[string]string{
		"@#define count = 1\nx = @{cuont};": `dir/m.mod:2:5: the macro variable cuont is not defined; did you mean "count"?`,
		"\n  @#defin x = 1":                 `dir/m.mod:2:3: @#defin is not a macro directive; did you mean "define"?`,
		"@#if 1\n@#endfor":                  "1:1: this @#if has no matching @#endif",
		"@#else":                            "has nothing to close",
		"@{1":                               "no closing }",
		"@{1 +}":                            "ends where a value should be",
		"@{[1][2]}":                         "outside 1 to 1",
		"@{1 + \"a\"}":                      "a string where a number should be",
		"@#error \"stop\"":                  "@#error: stop",
		"@#include \"absent\"":              `cannot find the included file "absent"`,

		"@#include \"m.mod\"":                 "32 inside each other",
		"@#define f(x) = f(x)\n@{f(1)}":       "recurses more than",
		"@{1:1e12}":                           "steps",
		"@{[1,2]^99}":                         "steps",
		"@{" + strings.Repeat("(", 999) + "}": "nested more than",
		"@#define a = [1]\n@#for i in 1:99\n@#define a = [a, a]\n@#endfor":  "steps",
		"@#define a = \"x\"\n@#for i in 1:99\n@#define a = a + a\n@#endfor": "steps",
		"@#for i in 1:9999\n" + strings.Repeat("x", 9999) + "\n@#endfor":    "8 MB",
		"@#for i in 1:9999\n@#for j in 1:9999\n@#endfor\n@#endfor":          "steps",
		strings.Repeat("@#if 1\n", 999):                                     "nested more than",
	} {
		if _, err := expand(text, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q gives %v; want %q", text, err, want)
		}
	}
}
