// Package statetable makes the table that protocol standards print of a plain machine: its waiting states
// against what can happen, with the effects and the next state in each cell. It writes that as Markdown.
//
// Each activity has a table of its own. In the machine's table a par is one state, which its interrupts leave.
package statetable

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/lower/msg"
)

// mostColumns is how many columns of cells fit on a page. A machine that needs more gets a row for each reaction.
const mostColumns = 8

// A Table holds plain text, which each format must escape.
type Table struct {
	Instance string
	// Activity and the name of its Par's state are empty in the table of the machine's own states.
	Activity, Par string
	// Variables are the declarations of the instance's. The table of an activity has none.
	Variables []string
	// Start is what the machine does first. It is empty only if the machine has no state.
	Start Cell
	// Head has a title for each column: first those of the rows' headings, and then those of their cells.
	Head []string
	Rows []Row
	// Activities holds the table of each of the machine's activities.
	Activities []*Table
}

// HoleLegend explains the mark of a hole, under tables that have one.
const HoleLegend = "A hole is a message that can reach a state which has no transition for it."

// Parts returns the table of the machine's own states, and then those of its activities.
func (t *Table) Parts() []*Table { return append([]*Table{t}, t.Activities...) }

// Subject says whose states the table has, as the subject of a sentence.
func (t *Table) Subject() string {
	if t.Activity == "" {
		return machineOpening + t.Instance
	}
	return activityOpening + t.Activity + " of state " + t.Par
}

// CountRows returns how many rows all the parts have.
func (t *Table) CountRows() (count int) {
	for _, part := range t.Parts() {
		count += len(part.Rows)
	}
	return count
}

// HasHoles reports whether a cell of any part is a hole.
func (t *Table) HasHoles() bool {
	for _, part := range t.Parts() {
		for _, row := range part.Rows {
			if slices.ContainsFunc(row.Cells, func(c Cell) bool { return c.IsHole }) {
				return true
			}
		}
	}
	return false
}

// A Row has one heading, or two if the table is a list of reactions.
type Row struct {
	Headings []string
	Cells    []Cell
}

// A Cell is one reaction. It has no outcomes if the state does not take the event.
type Cell struct {
	Outcomes []Outcome
	// IsHole says that the message can come all the same, and IsDiscarded that it is then thrown away.
	// A hole has Outcomes if it is only for the values that they do not match.
	IsHole, IsDiscarded bool
}

// An Outcome is one way through a reaction.
type Outcome struct {
	// Effects follows the arguments of the cause and the guards, if there are any: "ack(n) [n < 3] / send m".
	Effects string
	Next    string
}

// An event is what heads a column or a row of cells.
type event struct {
	kind  eventKind
	cause plain.Label // of the first two kinds; it has Code only if it is a computed action
}

// The kinds of event are in the order in which a table has them.
type eventKind uint8

const (
	awaited     eventKind = iota // it happens to the machine
	chosen                       // a move of a waiting machine
	guardIsTrue                  // any guard of a waiting machine
	allFinal                     // the activities of a par may end
	atOnce                       // the lack of a cause, in an obliged state
)

// eventOf is the same for all the causes that have one letter, whatever their arguments.
func eventOf(cause plain.Label) event {
	bare := plain.Label{Letter: cause.Letter}
	switch {
	case cause.Code.IsGuard():
		return event{kind: guardIsTrue}
	case cause.Code.IsSilent():
		return event{kind: chosen, cause: cause}
	case cause.Awaited():
		return event{kind: awaited, cause: bare}
	}
	return event{kind: chosen, cause: bare}
}

func (e event) compare(other event) int {
	return cmp.Or(cmp.Compare(e.kind, other.kind), e.cause.Compare(other.cause.Letter))
}

// Of returns the table of a machine, in which those of the holes that are the machine's are marked.
func Of(m plain.Machine, holes ...plain.Hole) *Table {
	missing := map[string][]plain.Letter{}
	var allMissing []plain.Letter
	for _, hole := range holes {
		if hole.Instance == m.Instance {
			missing[hole.State] = append(missing[hole.State], receiveOf(hole))
			allMissing = append(allMissing, receiveOf(hole))
		}
	}
	wording := WordingOf(m, allMissing...)
	tableOf := func(reactions plain.Reactions) *Table {
		b := &builder{wording: wording, missing: missing, stages: reactions.Stages}
		return b.table(m.Instance, reactions.Start)
	}

	table := tableOf(m.Reactions())
	table.Variables = Variables(m)
	for _, state := range m.States {
		if state.Par == nil {
			continue
		}
		for _, activity := range state.Par.Activities {
			part := tableOf(m.Activities[activity].Reactions())
			part.Activity = m.Activities[activity].Name
			part.Par = state.Name
			table.Activities = append(table.Activities, part)
		}
	}
	return table
}

// receiveOf returns the letter for which a hole's state has no transition.
func receiveOf(hole plain.Hole) plain.Letter {
	if hole.Message == "" {
		return plain.Letter{Kind: msg.Created, Peer: hole.Peer}
	}
	return plain.Letter{Kind: msg.Receive, Peer: hole.Peer, Name: hole.Message}
}

// A builder has the cells of one table, before it is known which way round they stand.
type builder struct {
	wording Wording
	missing map[string][]plain.Letter // the receives of the holes, by the name of their state
	stages  []plain.Stage
	cells   []map[event]Cell // by stage
}

// table makes columns of the states or of the events, whichever are fewer.
func (b *builder) table(instance string, start []plain.Way) *Table {
	isEvent := map[event]bool{}
	for _, stage := range b.stages {
		cells := b.cellsOf(stage)
		b.cells = append(b.cells, cells)
		for e := range cells {
			isEvent[e] = true
		}
	}
	events := slices.SortedFunc(maps.Keys(isEvent), event.compare)

	table := &Table{Instance: instance, Start: b.cell(start)}
	switch {
	case min(len(events), len(b.stages)) > mostColumns:
		table.Head, table.Rows = b.rowsOfReactions()
	case len(events) > len(b.stages):
		table.Head, table.Rows = b.rowsOfEvents(events)
	default:
		table.Head, table.Rows = b.rowsOfStates(events)
	}
	return table
}

func (b *builder) cellsOf(stage plain.Stage) map[event]Cell {
	cells := map[event]Cell{}
	for _, reaction := range stage.Reactions {
		e := eventOf(reaction.Cause)
		cells[e] = Cell{Outcomes: append(cells[e].Outcomes, b.outcomes(conditionOf(reaction.Cause), reaction.Ways)...)}
	}
	if stage.Ways != nil {
		cells[event{kind: atOnce}] = b.cell(stage.Ways)
	}
	if stage.Then != plain.NoState {
		cells[event{kind: allFinal}] = b.cell([]plain.Way{{To: stage.Then}})
	}
	for _, receive := range ShownDiscards(stage.State) {
		cells[eventOf(plain.Label{Letter: receive})] = Cell{IsDiscarded: true}
	}
	for _, receive := range b.missing[stage.Name] {
		e := eventOf(plain.Label{Letter: receive})
		cells[e] = Cell{Outcomes: cells[e].Outcomes, IsHole: true}
	}
	return cells
}

// conditionOf words what the title of a cause's event leaves out. It returns "" if that is nothing.
func conditionOf(cause plain.Label) string {
	switch {
	case cause.Code.IsGuard():
		return Silent(cause.Code)
	case cause.Code.IsSilent(), cause.Code == nil && cause.Rank == 0:
		return ""
	}
	return Ranked(cause, ObjectOf(cause))
}

func (b *builder) cell(ways []plain.Way) Cell { return Cell{Outcomes: b.outcomes("", ways)} }

func (b *builder) outcomes(condition string, ways []plain.Way) (outcomes []Outcome) {
	for _, way := range ways {
		before := strings.TrimSpace(condition + " " + strings.Join(b.wording.Sequence(way.Guards), " "))
		effects := b.wording.Phrase(way.Effects...)
		if before != "" && effects != "" {
			before += " / "
		}
		outcomes = append(outcomes, Outcome{Effects: before + effects, Next: b.stages[way.To].Name})
	}
	return outcomes
}

func (b *builder) rowsOfStates(events []event) (head []string, rows []Row) {
	head = []string{"state"}
	for _, e := range events {
		head = append(head, b.eventTitle(e))
	}
	for i, stage := range b.stages {
		row := Row{Headings: []string{stageTitle(stage)}}
		for _, e := range events {
			row.Cells = append(row.Cells, b.cells[i][e])
		}
		rows = append(rows, row)
	}
	return head, rows
}

func (b *builder) rowsOfEvents(events []event) (head []string, rows []Row) {
	head = []string{"event"}
	for _, stage := range b.stages {
		head = append(head, stageTitle(stage))
	}
	for _, e := range events {
		row := Row{Headings: []string{b.eventTitle(e)}}
		for _, cells := range b.cells {
			row.Cells = append(row.Cells, cells[e])
		}
		rows = append(rows, row)
	}
	return head, rows
}

func (b *builder) rowsOfReactions() (head []string, rows []Row) {
	for i, stage := range b.stages {
		if len(b.cells[i]) == 0 {
			rows = append(rows, Row{Headings: []string{stageTitle(stage), ""}, Cells: []Cell{{}}})
		}
		for _, e := range slices.SortedFunc(maps.Keys(b.cells[i]), event.compare) {
			headings := []string{stageTitle(stage), b.eventTitle(e)}
			rows = append(rows, Row{Headings: headings, Cells: []Cell{b.cells[i][e]}})
		}
	}
	return []string{"state", "event", "reaction"}, rows
}

func (b *builder) eventTitle(e event) string {
	switch e.kind {
	case atOnce:
		return "at once"
	case guardIsTrue:
		return "a guard is true"
	case allFinal:
		return AllFinal
	}
	return b.wording.Phrase(e.cause)
}

func stageTitle(stage plain.Stage) string {
	switch {
	case stage.Par != nil:
		return stage.Name + " (activities)"
	case stage.Final:
		return stage.Name + " (final)"
	case !stage.Waits():
		return stage.Name + " (does not wait)"
	}
	return stage.Name
}

// ShownDiscards returns those of a state's discards that matter to a reader.
// A machine takes no message while it is obliged, and ignores them all once its run is over.
func ShownDiscards(state *plain.State) []plain.Letter {
	isOver := len(state.Next) == 0 && state.Par == nil
	if isOver || state.Obliged() && !state.MayWaitForGuard() {
		return nil
	}
	return state.Discards
}
