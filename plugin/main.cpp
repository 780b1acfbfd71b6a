#include "plugin/command_line.h"

#ifdef _WIN32
#include "importers/files.h"

// Only the wide entry point gets paths with accents whole.
int wmain(int count, wchar_t** arguments) {
    std::vector<std::string> texts;
    for (int n = 1; n < count; ++n) texts.push_back(stopewright::to_text(arguments[n]));
    return stopewright::run_command_line(texts);
}
#else
#include <csignal>

int main(int count, char** arguments) {
    std::signal(SIGXFSZ, SIG_IGN);  // a file size limit then fails the write, like a full disk
    return stopewright::run_command_line({arguments + 1, arguments + count});
}
#endif
