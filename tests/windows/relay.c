/* Runs the command line in RELAYED with a pipe of Windows' own as its input, and closes that when its own input ends.
   Under Wine, a test can only make a pipe of Linux's, which behaves otherwise. */

#include <stdio.h>
#include <stdlib.h>
#include <windows.h>

int main(void) {
    STARTUPINFOA start = {.cb = sizeof start, .dwFlags = STARTF_USESTDHANDLES};
    PROCESS_INFORMATION child;
    HANDLE writer;
    DWORD status;
    CreatePipe(&start.hStdInput, &writer, NULL, 0);
    SetHandleInformation(start.hStdInput, HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT);
    start.hStdOutput = GetStdHandle(STD_OUTPUT_HANDLE);
    start.hStdError = GetStdHandle(STD_ERROR_HANDLE);
    if (!CreateProcessA(NULL, getenv("RELAYED"), NULL, NULL, TRUE, 0, NULL, NULL, &start, &child)) return 99;
    while (getchar() != EOF) {}
    CloseHandle(writer);
    WaitForSingleObject(child.hProcess, INFINITE);
    GetExitCodeProcess(child.hProcess, &status);
    return status;
}
