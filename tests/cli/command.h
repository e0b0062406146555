// A folder in which to run the built programs.
#pragma once

#include <gmock/gmock.h>
#include <sys/wait.h>

#include "nurbify/scan.h"
#include "support/scratch_folder.h"
#include "support/shapes.h"

namespace nurbify {

class Command : public testing::Test {
 protected:
  Command() {
    write_scan(shapes::cloud(shapes::sheet, 4000), folder / "sheet.xyz");
    folder.write("old.step", "yesterday's work");
  }

  // Runs a line of shell in the folder, with the built programs on the path.
  int run(const std::string& line) {
    const std::string whole = "cd '" + (folder / "").string() + "' && PATH='" NURBIFY_BIN "':$PATH && (" + line +
                              ") >'" + (streams / "out").string() + "' 2>'" + (streams / "err").string() + "'";
    const int status = std::system(whole.c_str());
    out = streams.read("out");
    err = streams.read("err");
    return WEXITSTATUS(status);
  }

  ScratchFolder folder, streams;
  std::string out, err;
};

}  // namespace nurbify
