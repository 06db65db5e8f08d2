// Package statetable makes the table that protocol standards print of a plain machine: its waiting states
// against what can happen, with the effects and the next state in each cell. It writes that as Markdown.
package statetable

import (
	"maps"
	"slices"

	"github.com/z120c/z120c/analysis/plain"
)

// mostColumns is how many columns of cells fit on a page. A machine that needs more gets a row for each reaction.
const mostColumns = 8

// A Table holds plain text, which each format must escape.
type Table struct {
	Instance string
	// Start is what the machine does first. It is empty only if the machine has no state.
	Start Cell
	// Head has a title for each column: first those of the rows' headings, and then those of their cells.
	Head []string
	Rows []Row
}

// A Row has one heading, or two if the table is a list of reactions.
type Row struct {
	Headings []string
	Cells    []Cell
}

// A Cell is one reaction. It has no outcomes if the state does not take the event.
type Cell struct {
	Outcomes []Outcome
}

// An Outcome is one way through a reaction.
type Outcome struct {
	Effects string
	Next    string
}

// An event is a cause, or else the lack of one in an obliged state.
type event struct {
	cause    plain.Letter
	isAtOnce bool
}

// compare puts what happens to a machine before what it chooses to do, and the lack of a cause last.
func (e event) compare(other event) int {
	if e.rank() != other.rank() {
		return e.rank() - other.rank()
	}
	return e.cause.Compare(other.cause)
}

func (e event) rank() int {
	switch {
	case e.isAtOnce:
		return 2
	case e.cause.Awaited():
		return 0
	}
	return 1
}

// A builder has the cells of a table, before it is known which way round they stand.
type builder struct {
	wording Wording
	stages  []plain.Stage
	cells   []map[event]Cell // by stage
}

// Of returns the table of a machine. The columns are the states or the events, whichever are fewer.
func Of(m plain.Machine) *Table {
	reactions := m.Reactions()
	b := &builder{wording: WordingOf(m), stages: reactions.Stages}
	isEvent := map[event]bool{}
	for _, stage := range b.stages {
		cells := b.cellsOf(stage)
		b.cells = append(b.cells, cells)
		for e := range cells {
			isEvent[e] = true
		}
	}
	events := slices.SortedFunc(maps.Keys(isEvent), event.compare)

	table := &Table{Instance: m.Instance, Start: b.cell(reactions.Start)}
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
		cells[event{cause: reaction.Cause}] = b.cell(reaction.Ways)
	}
	if stage.Ways != nil {
		cells[event{isAtOnce: true}] = b.cell(stage.Ways)
	}
	return cells
}

func (b *builder) cell(ways []plain.Way) Cell {
	var outcomes []Outcome
	for _, way := range ways {
		outcomes = append(outcomes, Outcome{Effects: b.wording.Phrase(way.Effects...), Next: b.stages[way.To].Name})
	}
	return Cell{Outcomes: outcomes}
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
	if e.isAtOnce {
		return "at once"
	}
	return b.wording.Phrase(e.cause)
}

func stageTitle(stage plain.Stage) string {
	switch {
	case stage.Final:
		return stage.Name + " (final)"
	case stage.Obliged():
		return stage.Name + " (does not wait)"
	}
	return stage.Name
}
