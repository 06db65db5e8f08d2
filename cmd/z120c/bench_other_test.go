//go:build !linux

package main

import "testing"

func refuseHugePages(*testing.B) {}
