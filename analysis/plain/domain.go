package plain

import (
	"slices"

	"github.com/z120c/z120c/lower/data"
)

// A domain says which values a search tries and keeps.
//
// A true domain has real values only, so each fault that is found with it is true. Where a value from outside can be
// one of too many, it tries samples, and the search is then no proof. A coarse domain takes such a value to be
// unknown, as it does a variable that has had very many values. It has all the true runs and more.
type domain struct {
	influence *data.Influence
	isCoarse  bool

	samples map[*data.Variable]Samples
	// sampled are the variables and fields for which samples had to do, in the order in which they came up.
	sampled []Samples
	// isCut says that a run was not followed, since a string had become too long.
	// A coarse domain has other causes too.
	isCut bool
	// held has the first values that each variable or field has had. hasMany says that one has had more.
	held    map[*data.Variable]map[data.Value]bool
	hasMany bool
	// mostHeld is how many those first values are.
	mostHeld int
}

// Samples are the values that were tried for a variable or a field.
type Samples struct {
	Variable *data.Variable
	Values   []data.Value

	standForAll bool
}

const (
	// mostValues is how many a variable keeps apart in a coarse domain. It is enough for a window or a count of tries.
	mostValues = 70
	// fewValues is how many it keeps apart in a first try, which is for what depends on no counter.
	fewValues = 2
	// mostCombinations is how many ways to fill the fields of one event are tried.
	mostCombinations = 4096
)

func newDomain(program *data.Program, isCoarse bool) *domain {
	if program == nil {
		program = new(data.Program)
	}
	return &domain{
		influence: data.InfluenceOf(program),
		isCoarse:  isCoarse,
		mostHeld:  mostValues,
		samples:   map[*data.Variable]Samples{},
		held:      map[*data.Variable]map[data.Value]bool{},
	}
}

// isExact reports whether the search has lost no run so far.
func (d *domain) isExact() bool { return d.sampled == nil && !d.isCut }

func (d *domain) samplesOf(v *data.Variable) Samples {
	if _, known := d.samples[v]; !known {
		values, standForAll := d.influence.Samples(v)
		d.samples[v] = Samples{Variable: v, Values: values, standForAll: standForAll}
	}
	return d.samples[v]
}

// suppliedTo returns what to try for each value that a move gets from its handler.
func (d *domain) suppliedTo(o Option, fields []*data.Variable) (choices []Samples) {
	if o.Code.IsSilent() {
		for _, a := range o.Code.Assignments {
			if a.Value == nil {
				choices = append(choices, d.samplesOf(a.Variable))
			}
		}
		return choices
	}
	for i, field := range fields {
		if o.Code == nil || o.Code.Arguments[i].Value == nil {
			choices = append(choices, d.samplesOf(field))
		}
	}
	return choices
}

// arrivingAt returns what to try for each field of an input or of a message from nowhere. The rivals are all the
// options with its letter. Such a value passes through no queue, so what they compare it with is known. Those values,
// their neighbours and the samples of the variable that stores it stand for all, if the samples alone do for that.
func (d *domain) arrivingAt(o Option, rivals []Option, fields []*data.Variable, memory data.Memory) []Samples {
	choices := make([]Samples, len(fields))
	for i, field := range fields {
		choice := Samples{Values: []data.Value{{}}, standForAll: true}
		isStored := o.Code != nil && o.Code.Arguments[i].Store != nil
		if isStored {
			choice = d.samplesOf(o.Code.Arguments[i].Store)
		}
		choice.Variable = field
		if matched := matchedValues(rivals, i, memory); matched != nil {
			near, hasAll := field.Type.Around(matched)
			near = slices.DeleteFunc(near, func(v data.Value) bool { return slices.Contains(choice.Values, v) })
			choice.Values = slices.Concat(choice.Values, near)
			// A text has no neighbours, and the sample of its length may be the one that is matched.
			if isStored && field.Type.Kind == data.String {
				hasAll = false
			}
			choice.standForAll = choice.standForAll && hasAll && !slices.Contains(matched, data.Unknown)
		}
		choices[i] = choice
	}
	return choices
}

// matchedValues returns those that some options compare a field with.
// It leaves out one that fails, and has an unknown one for one that is undecided.
func matchedValues(options []Option, field int, memory data.Memory) (values []data.Value) {
	for _, o := range options {
		if o.Code == nil || o.Code.Arguments[field].Value == nil {
			continue
		}
		if v, err := memory.Eval(o.Code.Arguments[field].Value); err == nil {
			values = append(values, v)
		} else if undecided(err) != nil {
			values = append(values, data.Unknown)
		}
	}
	return values
}

// combinations returns each way to pick one value from each choice.
func (d *domain) combinations(choices []Samples) [][]data.Binding {
	all := [][]data.Binding{nil}
	for _, choice := range choices {
		if room := max(1, mostCombinations/len(all)); len(choice.Values) > room {
			choice = Samples{Variable: choice.Variable, Values: choice.Values[:room]}
		}
		if !choice.standForAll {
			choice = d.settleFor(choice)
		}
		var longer [][]data.Binding
		for _, first := range all {
			for _, v := range choice.Values {
				longer = append(longer, append(slices.Clip(first), data.Binding{Variable: choice.Variable, Value: v}))
			}
		}
		all = longer
	}
	return all
}

// settleFor returns what takes the place of all the values of a type.
func (d *domain) settleFor(samples Samples) Samples {
	if d.isCoarse {
		samples.Values = []data.Value{data.Unknown}
	} else if !slices.ContainsFunc(d.sampled, func(s Samples) bool { return s.Variable == samples.Variable }) {
		d.sampled = append(d.sampled, samples)
	}
	return samples
}

// kept returns the value that the search keeps for a variable or a field. It reports false if the run is to be cut.
func (d *domain) kept(v *data.Variable, value data.Value) (_ data.Value, goesOn bool) {
	if !d.influence.Matters(v) {
		return data.Value{}, true
	}
	if d.held[v] == nil {
		d.held[v] = map[data.Value]bool{}
	}
	isLong := len(value.Text) > data.LongestSample
	if held := d.held[v]; !isLong && (held[value] || len(held) < d.mostHeld) {
		held[value] = true
		return value, true
	}
	d.hasMany = true
	if d.isCoarse {
		return data.Unknown, true
	}
	d.isCut = d.isCut || isLong
	return value, !isLong
}
