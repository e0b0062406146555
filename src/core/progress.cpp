#include "core/progress.h"

#include <utility>

#include "core/budget.h"

namespace nurbify {

Progress::Progress() : Progress(nullptr) {}

Progress::Progress(ProgressCallback callback) : callback_(std::move(callback)), budget_(std::make_shared<Budget>()) {}

}  // namespace nurbify
