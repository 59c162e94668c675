package macho

import (
	"crypto/sha256"
	"encoding/binary"
	"slices"
)

// An ad-hoc signature has no key. It is a hash of each page of the file, which the kernel checks
// as it reads the page. Unlike the rest of the file it is big-endian.

const (
	signedPageBits = 12
	signedPageSize = 1 << signedPageBits

	// identifier is fixed, so that the bytes do not depend on the name of the output file.
	identifier = "a.out\x00\x00\x00"

	superBlobSize     = 20
	codeDirectorySize = 88
)

// superBlob is CS_SuperBlob with an index of one entry.
type superBlob struct {
	Magic, Length, Count uint32
	Slot, Offset         uint32
}

// codeDirectory is CS_CodeDirectory, version 0x20400.
type codeDirectory struct {
	Magic, Length, Version, Flags          uint32
	HashOffset, IdentifierOffset           uint32
	SpecialSlots, CodeSlots, CodeLimit     uint32
	HashSize, HashType, Platform, PageBits uint8
	_                                      [24]byte // scatter list, team and 64-bit limit
	TextOffset, TextSize, TextFlags        uint64
}

func signedPages(fileSize int) uint32 {
	return uint32((fileSize + signedPageSize - 1) / signedPageSize)
}

// signatureSize is the size of the signature for the fileSize bytes before it.
func signatureSize(fileSize int) uint32 {
	return superBlobSize + codeDirectorySize + uint32(len(identifier)) + signedPages(fileSize)*sha256.Size
}

// appendSignature signs a finished file, whose first textSize bytes are __TEXT.
func appendSignature(file []byte, textSize uint64) []byte {
	const adHoc, linkerSigned, typeSHA256, mainBinary = 0x2, 0x20000, 2, 1
	size := signatureSize(len(file))
	signature, err := binary.Append(nil, binary.BigEndian, struct {
		superBlob
		codeDirectory
	}{
		superBlob{Magic: 0xfade0cc0, Length: size, Count: 1, Offset: superBlobSize},
		codeDirectory{
			Magic: 0xfade0c02, Length: size - superBlobSize, Version: 0x20400, Flags: adHoc | linkerSigned,
			IdentifierOffset: codeDirectorySize, HashOffset: codeDirectorySize + uint32(len(identifier)),
			CodeSlots: signedPages(len(file)), CodeLimit: uint32(len(file)),
			HashSize: sha256.Size, HashType: typeSHA256, PageBits: signedPageBits,
			TextSize: textSize, TextFlags: mainBinary,
		},
	})
	if err != nil {
		panic(err)
	}
	signature = append(signature, identifier...)
	for page := range slices.Chunk(file, signedPageSize) {
		sum := sha256.Sum256(page)
		signature = append(signature, sum[:]...)
	}
	return append(file, signature...)
}
