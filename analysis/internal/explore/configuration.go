package explore

import "encoding/binary"

// A configuration is the state of a whole system, unpacked. A pass has two, which it fills again and again.
type configuration struct {
	states []State  // by machine
	queues [][]item // each with its oldest message first
}

func newConfiguration(machines, queues int) configuration {
	return configuration{states: make([]State, machines), queues: make([][]item, queues)}
}

// pack appends bytes that no other configuration of the system has. Empty queues take no room, for most are empty.
func (c *configuration) pack(key []byte) []byte {
	for _, state := range c.states {
		key = binary.AppendUvarint(key, uint64(state))
	}
	for number, queue := range c.queues {
		if len(queue) == 0 {
			continue
		}
		key = binary.AppendUvarint(key, uint64(number))
		key = binary.AppendUvarint(key, uint64(len(queue)))
		for _, it := range queue {
			key = binary.AppendUvarint(key, uint64(it))
		}
	}
	return key
}

// unpack is the inverse of pack. It reuses the memory of the queues.
func (c *configuration) unpack(key []byte) {
	next := func() uint64 {
		value, size := binary.Uvarint(key)
		key = key[size:]
		return value
	}
	for i := range c.states {
		c.states[i] = State(next())
	}
	for i := range c.queues {
		c.queues[i] = c.queues[i][:0]
	}
	for len(key) > 0 {
		number := next()
		for range next() {
			c.queues[number] = append(c.queues[number], item(next()))
		}
	}
}

// A successor is a configuration that shares its queues with the one before it, except for those that it changes.
type successor struct {
	configuration
	buffers [][]item // by queue: the memory for its changed form
	isOwn   []bool   // by queue: it is in its buffer
}

func newSuccessor(machines, queues int) successor {
	return successor{
		configuration: newConfiguration(machines, queues),
		buffers:       make([][]item, queues),
		isOwn:         make([]bool, queues),
	}
}

func (s *successor) reset(from *configuration) {
	copy(s.states, from.states)
	copy(s.queues, from.queues)
	clear(s.isOwn)
}

// pop takes the head of a queue that is still shared, in one of the ways that waysToPop counts.
func (s *successor) pop(queue, way, ways int) {
	s.own(queue, appendPopped(s.buffers[queue][:0], s.queues[queue], way, ways))
}

// push returns how many copies of the message the queue then keeps.
func (s *successor) push(queue int, m Message, precision int) (copies int) {
	items := s.queues[queue]
	if !s.isOwn[queue] {
		items = append(s.buffers[queue][:0], items...)
	}
	items, copies = push(items, m, precision)
	s.own(queue, items)
	return copies
}

func (s *successor) own(queue int, items []item) {
	s.queues[queue] = items
	s.buffers[queue] = items
	s.isOwn[queue] = true
}
