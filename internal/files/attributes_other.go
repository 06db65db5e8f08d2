//go:build !linux && !darwin

package files

func copyAttributes(_, _ string) error { return nil }
