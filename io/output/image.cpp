#include "io/output/image.hpp"

#include <png.h>

#include <algorithm>
#include <csetjmp>
#include <cstdio>

#include "io/output/atomic_file.hpp"

namespace slipwave {
namespace {

/// libpng leaves by longjmp on failure, so nothing here may need a destructor.
bool encode(png_structp png, png_infop info, std::FILE* stream, const Image& image,
            Compression compression) {
  if (setjmp(png_jmpbuf(png))) return false;
  png_init_io(png, stream);
  png_set_filter(png, 0, PNG_FILTER_NONE);
  if (compression == Compression::kOff) png_set_compression_level(png, 0);
  png_set_check_for_invalid_index(png, 0);
  png_set_IHDR(png, info, image.width, image.height, 8, PNG_COLOR_TYPE_PALETTE, PNG_INTERLACE_NONE,
               PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
  static_assert(sizeof(Colour) == sizeof(png_color));
  png_set_PLTE(png, info, reinterpret_cast<png_const_colorp>(image.palette.data()),
               image.palette.size());
  png_write_info(png, info);
  for (std::size_t row = 0; row < image.pixels.size(); row += image.width) {
    png_write_row(png, &image.pixels[row]);
  }
  png_write_end(png, nullptr);
  return true;
}

void leave_quietly(png_structp png, png_const_charp /*message*/) {
  png_longjmp(png, 1);
}

}  // namespace

void Image::stroke(Vec2 from, Vec2 to, double radius, std::uint8_t colour) {
  const auto clipped = [](double x, int size) { return int(std::clamp(x, 0.0, size - 1.0)); };
  const int left = clipped(std::min(from.x, to.x) - radius, width);
  const int right = clipped(std::max(from.x, to.x) + radius, width);
  const int top = clipped(std::min(from.y, to.y) - radius, height);
  const int bottom = clipped(std::max(from.y, to.y) + radius, height);
  const Vec2 along = to - from;
  const double length2 = std::max(dot(along, along), 1e-12);
  for (int j = top; j <= bottom; ++j) {
    for (int i = left; i <= right; ++i) {
      const Vec2 offset = Vec2{double(i), double(j)} - from;
      const double s = std::clamp(dot(offset, along) / length2, 0.0, 1.0);
      if (norm(offset - s * along) <= radius) (*this)(i, j) = colour;
    }
  }
}

void write_png(const std::filesystem::path& path, const Image& image, Compression compression) {
  AtomicFile file(path);
  std::FILE* stream = std::fopen(file.temporary().c_str(), "wb");
  if (stream == nullptr) file.fail();
  png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, nullptr, leave_quietly, nullptr);
  png_infop info = png_create_info_struct(png);
  const bool encoded = info != nullptr && encode(png, info, stream, image, compression);
  png_destroy_write_struct(&png, &info);
  if (std::fclose(stream) != 0 || !encoded) file.fail();
  file.commit();
}

}  // namespace slipwave
