package machine

// A smallMap is a map that keeps one entry in its own fields. While instances answer
// each other, an inbox holds one message at a time, and so needs no hashing at all.
// The zero value is empty.
type smallMap[T any] struct {
	key   uint64
	value *T            // nil if key is not in use
	rest  map[uint64]*T // the other entries
}

// get returns nil if there is no such key.
func (m *smallMap[T]) get(key uint64) *T {
	if m.value != nil && m.key == key {
		return m.value
	}
	if len(m.rest) == 0 {
		return nil
	}
	return m.rest[key]
}

// add needs a key that is not in the map, and a value that is not nil.
func (m *smallMap[T]) add(key uint64, value *T) {
	switch {
	case m.value == nil:
		m.key = key
		m.value = value
	case m.rest == nil:
		m.rest = map[uint64]*T{key: value}
	default:
		m.rest[key] = value
	}
}

func (m *smallMap[T]) remove(key uint64) {
	if m.value != nil && m.key == key {
		m.value = nil
	} else if len(m.rest) > 0 {
		delete(m.rest, key)
	}
}

func (m *smallMap[T]) empty() bool { return m.value == nil && len(m.rest) == 0 }
