package tools

import (
	"os"
	"syscall"

	"sx/ir/target"
)

var gnuNames = map[target.Arch]string{target.X64: "x86_64", target.ARM64: "aarch64"}

func isHost(arch target.Arch) bool {
	host, known := target.Host()
	return known && host.Arch == arch
}

// GCC names the C compiler that makes Linux programs for arch on a Linux host.
func GCC(arch target.Arch) string {
	if isHost(arch) {
		return "gcc"
	}
	return gnuNames[arch] + "-linux-gnu-gcc"
}

// Emulator returns the words to put before a Linux program for arch: none if that is the host's.
func Emulator(arch target.Arch) ([]string, error) {
	if isHost(arch) {
		return nil, nil
	}
	qemu, err := Find("qemu-" + gnuNames[arch])
	if err != nil {
		return nil, err
	}
	// Debian's cross packages put the C library here; a static program does not look.
	return []string{qemu, "-L", "/usr/" + gnuNames[arch] + "-linux-gnu"}, nil
}

// WineMayHaveFailed reports whether a run under wine is worth one more try. Once in some thousand starts
// it ends with status 1 and no output, for no known reason. A program that really does so will do it again.
func WineMayHaveFailed(status, bytesWritten int) bool { return status == 1 && bytesWritten == 0 }

// WriteExecutable writes a file that can be run at once.
func WriteExecutable(path string, data []byte) error {
	// A process that another goroutine forked during the write would hold the file open,
	// and Linux refuses to run a file that is open for writing.
	syscall.ForkLock.RLock()
	defer syscall.ForkLock.RUnlock()
	return os.WriteFile(path, data, 0o700)
}
