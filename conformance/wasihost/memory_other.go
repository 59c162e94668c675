//go:build !((linux || darwin) && (amd64 || arm64))

package wasihost

import "context"

// reserveMemory leaves an instance's memory to wazero.
func reserveMemory(ctx context.Context) (_ context.Context, release func()) { return ctx, func() {} }
