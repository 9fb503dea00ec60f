#pragma once

#include <stdexcept>
#include <string>

namespace certalign::inline base {

/// Every engine error. Its text is a sentence for the user: what happened, and what to try.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A setting or an argument is wrong.
class UsageError : public Error {
 public:
  using Error::Error;
};

/// A file cannot be read or written. The text names the file, the place and the cause.
class FileError : public Error {
 public:
  using Error::Error;
};

/// The input is well formed, but no pose follows from it: too few pairs, say.
class NoPoseError : public Error {
 public:
  using Error::Error;
};

/// Stop came before there was any result to return.
class Cancelled : public Error {
 public:
  explicit Cancelled(const std::string& text = "Stopped before a pose was found.") : Error(text) {}
};

}  // namespace certalign::inline base
