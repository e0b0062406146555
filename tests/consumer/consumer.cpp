#include <nurbify/nurbify.h>

#include <iostream>

int main(int count, char** words) try {
  if (count != 3) throw nurbify::InputError("usage: consumer SCAN MODEL");
  const nurbify::FitResult result = nurbify::fit(nurbify::read_scan(words[1]).scan);
  nurbify::write_model(result.model, {words[2]}, {.tolerance = result.tolerance});
  std::cout << nurbify::summary(result);
} catch (const nurbify::Error& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
