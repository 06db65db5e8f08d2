package driver

import (
	"context"
	"slices"
	"sync"
)

// RunAll runs instances side by side. The first to fail stops the rest, before they can see its ports close.
func RunAll(ctx context.Context, options []RunOption, instances ...func(context.Context, []RunOption)) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	var (
		once  sync.Once
		first error
	)
	failed := func(err error) {
		once.Do(func() {
			first = err
			stop(err)
		})
	}
	options = append(slices.Clip(options), func(s *settings) { s.failed = failed })
	var running sync.WaitGroup
	for _, run := range instances {
		spawn(&running, func() { run(ctx, options) })
	}
	running.Wait()
	return first
}

// Playing returns an instance as [RunAll] takes it, which learns of a failure through an option.
func Playing[P, H any](
	run func(context.Context, P, H, ...RunOption) error, ports P, handler H,
) func(context.Context, []RunOption) {
	return func(ctx context.Context, options []RunOption) { _ = run(ctx, ports, handler, options...) }
}
