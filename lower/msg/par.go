package msg

// A Par is a par frame whose operands go on side by side without end, or can be interrupted.
//
// No Message Sequence Graph has the runs of such a frame. So a graph with a Par is none in the paper's sense: it
// serves plain machines only, and package analysis must not be asked about it. Its nodes are joined like this:
//
//	Fork ┬→ First → an activity  → Last ┬→ Join → what follows the frame
//	     ├→ First → an activity  → Last ┘
//	     └→ First → an interrupt → Last → what follows the chart
//
// Those four kinds of node are junctions. The fork is no choice, since all its activities begin. No edge leaves an
// operand but from its Last, no message passes between operands, and no operand holds another Par.
type Par struct {
	// Join is NoNode if no activity can end. It has no successor if one of them cannot.
	Fork, Join int
	// Operands are in the order in which they are written.
	Operands []Operand
}

// An Operand is an activity or an interrupt of a Par.
type Operand struct {
	// Last is NoNode if the operand cannot end.
	First, Last int
	// Name is the label of its frame, or the name of the chart that it refers to. It may be empty.
	Name        string
	IsInterrupt bool
}

// NoNode stands for a node that no run reaches, and that the graph therefore does not have.
const NoNode = -1
