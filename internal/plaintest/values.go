package plaintest

import (
	"math"
	"math/rand/v2"
	"slices"
)

// Values say which values from a handler or the environment a search tries. They serve one search.
type Values struct {
	// numbers are converted to each integer type, and those from 0 are lengths of bytes.
	numbers []int64
	texts   []string
	// hasAllBytes says that the numbers give every value of a type with 8 bits.
	hasAllBytes bool
	// hasLeftOut says that the search has asked for a type of which these are not all the values.
	hasLeftOut bool
	byType     map[*valueType][]value
}

// texts begins with those that the protocols have as constants.
var texts = []string{"", "a", "b", "aa", "quit", "\x00", "A", "a\x00", "ab", "c", "zz", "pqr", "quiu", "quit!"}

// ManyValues are all of a type with 8 bits. Of a wider one they are those from -128 to 300, and some near its ends.
func ManyValues() *Values {
	v := &Values{texts: texts, hasAllBytes: true}
	for number := int64(math.MinInt8); number <= 300; number++ {
		v.numbers = append(v.numbers, number)
	}
	for _, bits := range []int{15, 16, 31, 32, 63} {
		for offset := int64(-3); offset <= 3; offset++ {
			v.numbers = append(v.numbers, 1<<bits+offset)
		}
	}
	return v
}

// FewValues are some of each type, which depend on a seed. With those a search can go deep.
// It may be given some more numbers.
func FewValues(seed int, more ...int64) *Values {
	random := rand.New(rand.NewPCG(uint64(seed), 123))
	many := ManyValues().numbers
	numbers := []int64{random.Int64N(4), 4 + random.Int64N(20), many[random.IntN(len(many))], int64(random.Uint64())}
	return &Values{
		numbers: append(numbers, more...),
		texts:   []string{texts[random.IntN(5)], texts[random.IntN(len(texts))]},
	}
}

// of returns the values of a type, each once.
func (v *Values) of(typ *valueType) []value {
	if typ == boolType {
		return []value{truth(false), truth(true)}
	}
	v.hasLeftOut = v.hasLeftOut || typ.bits != 8 || !v.hasAllBytes
	if v.byType[typ] != nil {
		return v.byType[typ]
	}

	var values []value
	for _, number := range v.numbers {
		switch {
		case typ.bits != 0:
			values = with(values, value{number: typ.convert(number)})
		case typ == bytesType && number >= 0:
			values = with(values, value{number: number})
		}
	}
	for _, text := range v.texts {
		if typ == stringType {
			values = with(values, value{text: text})
		}
	}
	if v.byType == nil {
		v.byType = map[*valueType][]value{}
	}
	v.byType[typ] = values
	return values
}

func with(values []value, more ...value) []value {
	for _, v := range more {
		if !slices.Contains(values, v) {
			values = append(values, v)
		}
	}
	return values
}

// combinations returns each way to pick a value for each of some types. It adds the values that are matched, and others
// beside them. Otherwise an input could seem never to come, and the search would find a stall that there is not.
func (v *Values) combinations(types []*valueType, matched map[*valueType][]value) [][]value {
	all := [][]value{nil}
	for _, typ := range types {
		choices := slices.Clip(v.of(typ))
		for _, m := range matched[typ] {
			switch {
			case typ == stringType:
				choices = with(choices, m, value{text: m.text + "?"})
			case typ.bits != 0:
				choices = with(choices, m, value{number: typ.convert(m.number + 1)})
			}
		}
		var longer [][]value
		for _, first := range all {
			for _, choice := range choices {
				longer = append(longer, append(slices.Clip(first), choice))
			}
		}
		all = longer
	}
	return all
}
