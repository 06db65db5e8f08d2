package machine

// A table is a map that is fast while it has at most one entry, as it has when instances take turns.
type table[T any] struct {
	key   uint64
	value *T
	rest  map[uint64]*T
}

func (t *table[T]) get(key uint64) *T {
	if t.value != nil && t.key == key {
		return t.value
	}
	if len(t.rest) == 0 {
		return nil
	}
	return t.rest[key]
}

// add needs a key that is not in the table.
func (t *table[T]) add(key uint64, value *T) {
	switch {
	case t.value == nil:
		t.key, t.value = key, value
	case t.rest == nil:
		t.rest = map[uint64]*T{key: value}
	default:
		t.rest[key] = value
	}
}

func (t *table[T]) remove(key uint64) {
	if t.value != nil && t.key == key {
		t.value = nil
	} else if len(t.rest) > 0 {
		delete(t.rest, key)
	}
}

func (t *table[T]) empty() bool { return t.value == nil && len(t.rest) == 0 }
