package explore

import "slices"

// An abstract queue keeps the first few copies of each message, and its last, in their order. How many it keeps before
// the last is its precision. A last copy may be marked: any number of copies then stand
// anywhere between the kept copy before it and itself. With precision 1, and * for the mark:
//
//	a b a      is itself
//	a b a*     is also  a a b a,  a b a a,  a a b a a  and so on
//
// The first copy of a message is always a real one. So the head is known, and so is whether the queue is empty.
// A true queue is one of unlimited precision, and has no mark.

// An item is a message in a queue, times two, plus one if it is marked.
type item uint32

func itemOf(m Message) item { return item(m) << 1 }

func (i item) message() Message { return Message(i >> 1) }

func (i item) isMarked() bool { return i&1 != 0 }

// unlimited is the precision of a true queue.
const unlimited = 1 << 30

// push appends a message, in place. It also returns how many copies of it the queue then keeps.
func push(queue []item, m Message, precision int) (_ []item, copies int) {
	last := 0
	for i, it := range queue {
		if it.message() == m {
			copies++
			last = i
		}
	}
	if copies > precision || copies > 0 && queue[last].isMarked() {
		// The old last copy becomes one of the any number.
		return append(slices.Delete(queue, last, last+1), itemOf(m)|1), copies
	}
	return append(queue, itemOf(m)), copies + 1
}

// waysToPop returns how many abstract queues can be left when the head is taken.
//
// That is one, unless the next copy of the head is the marked one. Then the first of the any number becomes a kept
// copy, and may stand in each place before the marked one. Or there was none, and the mark goes.
func waysToPop(queue []item) int {
	for i := 1; i < len(queue); i++ {
		if queue[i] == queue[0] {
			break
		}
		if queue[i] == queue[0]|1 {
			return i + 1
		}
	}
	return 1
}

// appendPopped appends what is left of a queue in one of its ways to pop.
func appendPopped(left, queue []item, way, ways int) []item {
	head := queue[0]
	start := len(left)
	left = append(left, queue[1:]...)
	switch marked := ways - 2; {
	case ways == 1:
	case way > marked:
		left[start+marked] = head
	default:
		left = slices.Insert(left, start+way, head)
	}
	return left
}
