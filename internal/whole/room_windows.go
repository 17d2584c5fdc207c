package whole

import "golang.org/x/sys/windows"

// FreeRoom returns the bytes that may still be written in a folder, if the system tells.
func FreeRoom(folder string) (bytes uint64, known bool) {
	name, err := windows.UTF16PtrFromString(folder)
	if err == nil {
		err = windows.GetDiskFreeSpaceEx(name, &bytes, nil, nil)
	}
	return bytes, err == nil
}
