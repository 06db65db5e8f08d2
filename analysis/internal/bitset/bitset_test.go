package bitset

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// size spans three words, the last in part.
const size = 130

// where returns the numbers below size that pass a test, in ascending order.
func where(test func(n int) bool) []int {
	members := []int{}
	for n := range size {
		if test(n) {
			members = append(members, n)
		}
	}
	return members
}

// randomMembers favours the ends of words, and gives few numbers, so that sets often meet or hold each other.
func randomMembers(r *rand.Rand) []int {
	return where(func(n int) bool { return slices.Contains([]int{0, 63, 64, 127, 129}, n) && r.IntN(2) == 0 })
}

func expect(t *testing.T, what string, got Set, want []int) {
	t.Helper()
	if !slices.Equal(got.Members(), want) || got.Len() != len(want) || !slices.Equal(where(got.Has), want) {
		t.Fatalf("%s is %v, want %v", what, got.Members(), want)
	}
}

func TestSetsMatchLists(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		a := randomMembers(r)
		b := randomMembers(r)
		c := randomMembers(r)
		inA := func(n int) bool { return slices.Contains(a, n) }
		inB := func(n int) bool { return slices.Contains(b, n) }
		setA := New(size, a...)
		setB := New(size, b...)

		expect(t, "With", setA.With(5), where(func(n int) bool { return inA(n) || n == 5 }))
		expect(t, "the set after With", setA, a)

		common := where(func(n int) bool { return inA(n) && inB(n) })
		if setA.Meets(setB) != (len(common) > 0) || setA.Within(setB) != slices.Equal(common, a) {
			t.Fatalf("Meets or Within is wrong for %v and %v", a, b)
		}
		equal := slices.Equal(a, b)
		if (setA.Key() == setB.Key()) != equal || equal && setA.Hash() != setB.Hash() {
			t.Fatalf("Key or Hash is wrong for %v and %v", a, b)
		}

		union := New(size, a...)
		grew := union.Union(setB)
		expect(t, "Union", union, where(func(n int) bool { return inA(n) || inB(n) }))
		except := New(size, a...)
		grewExcept := except.UnionExcept(setB, New(size, c...))
		expect(t, "UnionExcept", except, where(func(n int) bool { return inA(n) || inB(n) && !slices.Contains(c, n) }))
		if grew != (union.Len() > len(a)) || grewExcept != (except.Len() > len(a)) {
			t.Fatalf("growth is misreported for %v, %v and %v", a, b, c)
		}
	}
}

func TestAllStopsWhenAsked(t *testing.T) {
	calls := 0
	New(size, 1, 2, 70).All(func(int) bool {
		calls++
		return false
	})
	if calls != 1 {
		t.Errorf("%d members were yielded", calls)
	}
}

func TestMatrix(t *testing.T) {
	m := NewMatrix(size, size)
	m.Row(0).Add(129)
	m.Row(1).Add(7)
	m.Row(100).Union(New(size, 0, 64, 129))
	rows := New(size, 0, 100)
	expect(t, "UnionOfRows", m.UnionOfRows(New(size, 3), rows), []int{0, 3, 64, 129})
	if n := m.LenOfUnion(rows); n != 3 {
		t.Errorf("LenOfUnion is %d, want 3", n)
	}

	clone := m.Clone()
	clone.Row(1).Add(8)
	expect(t, "a row of the clone", clone.Row(1), []int{7, 8})
	expect(t, "a row of the original", m.Row(1), []int{7})
}
