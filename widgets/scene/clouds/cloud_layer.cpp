#include "widgets/scene/clouds/cloud_layer.hpp"

#include <vtkOpenGLBufferObject.h>
#include <vtkOpenGLFramebufferObject.h>
#include <vtkOpenGLRenderWindow.h>
#include <vtkOpenGLShaderCache.h>
#include <vtkOpenGLState.h>
#include <vtkOpenGLVertexArrayObject.h>
#include <vtkShaderProgram.h>

#include <QOpenGLContext>
#include <QOpenGLFunctions>
#include <algorithm>
#include <cstddef>
#include <limits>
#include <set>
#include <span>

#include "widgets/scene/clouds/shaders.hpp"

namespace certalign::widgets {
namespace {

constexpr double moving_frame_seconds = 0.035;
constexpr double resting_frame_seconds = 0.08;
constexpr double rest_begins_after_seconds = 0.2;
constexpr double fewest_points_in_a_frame = 40'000;

void bind_splats(vtkOpenGLVertexArrayObject& layout, vtkShaderProgram& program,
                 vtkOpenGLBufferObject& splats) {
  layout.Bind();
  layout.AddAttributeArray(&program, &splats, "place", offsetof(Splat, position), sizeof(Splat),
                           VTK_FLOAT, 4, false);
  layout.AddAttributeArray(&program, &splats, "normal", offsetof(Splat, normal), sizeof(Splat),
                           VTK_CHAR, 4, true);
  layout.AddAttributeArray(&program, &splats, "paint", offsetof(Splat, colour), sizeof(Splat),
                           VTK_UNSIGNED_CHAR, 4, true);
}

}  // namespace

struct CloudLayer::Buffers {
  std::shared_ptr<const SplatBatch> batch;  ///< Held, so that its address stays its name.
  PointValues values;
  vtkNew<vtkOpenGLBufferObject> splats;
  vtkNew<vtkOpenGLBufferObject> value_buffer;
};

CloudLayer::CloudLayer(vtkOpenGLRenderWindow& window) : window_(window) {}

CloudLayer::~CloudLayer() = default;

void CloudLayer::resize(QSize pixels) {
  for (const auto& picture : pictures_) {
    picture->SetContext(&window_);
    if (pixels_.isValid()) {
      picture->Resize(pixels.width(), pixels.height());
    } else {
      picture->PopulateFramebuffer(pixels.width(), pixels.height(), true, 1, VTK_UNSIGNED_CHAR,
                                   true, 24, 0);
    }
  }
  pixels_ = pixels;
}

void CloudLayer::forget_unused_buffers() {
  std::set<const SplatBatch*> used;
  for (const CloudStyle& cloud : clouds_) {
    for (const auto& batch : cloud.batches) {
      used.insert(batch.get());
    }
  }
  std::erase_if(buffers_, [&used](const auto& entry) { return !used.contains(entry.first); });
}

double CloudLayer::share_in(double seconds) const {
  double total = 1.0;
  for (const CloudStyle& cloud : clouds_) {
    total += static_cast<double>(cloud.count);
  }
  const double share = std::max(points_a_second_ * seconds, fewest_points_in_a_frame) / total;
  return share > 0.6 ? 1.0 : share;
}

double CloudLayer::seconds_to_rest() const {
  return std::max(rest_begins_after_seconds - since_change_.seconds(), 0.0);
}

void CloudLayer::advance(const std::vector<CloudStyle>& clouds, QSize pixels, double pixel_ratio,
                         bool whole) {
  window_.GetState()->PushFramebufferBindings();
  if (clouds != clouds_ || pixels != pixels_) {
    clouds_ = clouds;
    pixel_ratio_ = pixel_ratio;
    if (pixels != pixels_) {
      resize(pixels);
    }
    forget_unused_buffers();
    const double share = whole ? 1.0 : share_in(moving_frame_seconds);
    draw(shown_, 0.0, share, std::pow(share, -0.5));
    built_ = share < 1.0 ? 0.0 : 1.0;
    since_change_ = {};
  } else if (!complete() && (whole || seconds_to_rest() == 0.0)) {
    const double next = whole ? 1.0 : std::min(built_ + share_in(resting_frame_seconds), 1.0);
    draw(1 - shown_, built_, next, 1.0);
    built_ = next;
    shown_ = complete() ? 1 - shown_ : shown_;
  }
  window_.GetState()->PopFramebufferBindings();
}

void CloudLayer::draw(std::size_t picture, double from, double to, double enlargement) {
  vtkOpenGLState& state = *window_.GetState();
  pictures_.at(picture)->Bind();
  pictures_.at(picture)->ActivateDrawBuffer(0);
  state.vtkglViewport(0, 0, pixels_.width(), pixels_.height());
  state.vtkglDisable(GL_BLEND);
  state.vtkglEnable(GL_DEPTH_TEST);
  state.vtkglDepthFunc(GL_LESS);
  state.vtkglDepthMask(GL_TRUE);
  if (from == 0.0) {
    state.vtkglClearDepth(1.0);
    state.vtkglClear(GL_DEPTH_BUFFER_BIT);
  }
  for (const CloudStyle& cloud : clouds_) {
    if (cloud.is_mesh && from == 0.0) {
      draw_faces(cloud);
    }
  }
  vtkShaderProgram* program = window_.GetShaderCache()->ReadyShaderProgram(
      shaders::splat_vertex, shaders::splat_fragment, "");
  if (program == nullptr) {
    return;
  }
  QOpenGLFunctions& gl = *QOpenGLContext::currentContext()->functions();
  gl.glEnable(GL_PROGRAM_POINT_SIZE);
  const Stopwatch clock;
  std::size_t drawn = 0;
  for (const CloudStyle& cloud : clouds_) {
    set_uniforms(*program, cloud, enlargement);
    drawn += draw_cloud(*program, cloud, from, to);
  }
  if (drawn > 10'000) {
    gl.glFinish();
    const double rate = static_cast<double>(drawn) / std::max(clock.seconds(), 1e-4);
    points_a_second_ = std::sqrt(points_a_second_ * rate);
  }
}

void CloudLayer::draw_faces(const CloudStyle& mesh) {
  vtkShaderProgram* program = window_.GetShaderCache()->ReadyShaderProgram(
      shaders::splat_vertex, shaders::face_fragment, "");
  if (program == nullptr) {
    return;
  }
  set_uniforms(*program, mesh, 1.0);
  const vtkNew<vtkOpenGLVertexArrayObject> layout;
  bind_splats(*layout, *program, *buffers_of(mesh, 0).splats);
  QOpenGLContext::currentContext()->functions()->glDrawArrays(
      GL_TRIANGLES, 0, static_cast<int>(mesh.batches.front()->size()));
  layout->Release();
}

void CloudLayer::set_uniforms(vtkShaderProgram& program, const CloudStyle& cloud,
                              double enlargement) const {
  const double focal_length = 0.5 * pixels_.height() / lens_slope;
  const std::array lens{static_cast<float>(2.0 * focal_length / pixels_.width()),
                        static_cast<float>(1.0 / lens_slope)};
  const double least = cloud.least_pixels * pixel_ratio_;
  const Float3 sizes{static_cast<float>(focal_length * cloud.splat_scale * enlargement),
                     static_cast<float>(std::max(least, 1.0)),
                     static_cast<float>(std::max(cloud.most_pixels * pixel_ratio_, 1.0))};
  const auto set_colours = [&program](const char* name, std::span<const Float3> colours) {
    std::vector<float> channels;
    std::ranges::for_each(colours, [&](const Float3& colour) {
      std::ranges::copy(colour, std::back_inserter(channels));
    });
    program.SetUniform3fv(name, static_cast<int>(colours.size()), channels.data());
  };
  set_colours("ramp", cloud.ramp);
  set_colours("class_colours", cloud.class_colours);
  std::array<float, 9> to_eye = cloud.to_eye;
  program.SetUniformMatrix3x3("to_eye", to_eye.data());
  program.SetUniform3f("eye_shift", cloud.eye_shift.data());
  program.SetUniform2f("lens", lens.data());
  program.SetUniform3f("sizes", sizes.data());
  program.SetUniformi("colour_mode", static_cast<int>(cloud.colour_mode));
  program.SetUniform3f("role_colour", cloud.colour.data());
  program.SetUniform2f("depths", cloud.depths.data());
  program.SetUniform4f("slab_plane", cloud.slab_plane.data());
  program.SetUniform3f("ghost_colour", cloud.ghost_colour.data());
  program.SetUniform4f("ramp_plane", cloud.ramp_plane.data());
  program.SetUniform3f("value_scale", cloud.value_scale.data());
  std::array<float, 9> clip_axes = cloud.clip_axes;
  program.SetUniformMatrix3x3("clip_axes", clip_axes.data());
  program.SetUniform3f("clip_shift", cloud.clip_shift.data());
  program.SetUniform4f("ceiling_plane", cloud.ceiling_plane.data());
  program.SetUniformi("is_face", static_cast<int>(cloud.is_mesh));
  program.SetUniform3f("crop_low", cloud.crop_low.data());
  program.SetUniform3f("crop_high", cloud.crop_high.data());
  program.SetUniform3f("faded_colour", cloud.faded_colour.data());
}

/// A batch is uploaded when it is first drawn, which spreads that cost over the frames too.
CloudLayer::Buffers& CloudLayer::buffers_of(const CloudStyle& cloud, std::size_t batch) {
  std::unique_ptr<Buffers>& buffers = buffers_[cloud.batches[batch].get()];
  if (!buffers) {
    buffers = std::make_unique<Buffers>();
    buffers->batch = cloud.batches[batch];
    buffers->splats->Upload(*buffers->batch, vtkOpenGLBufferObject::ArrayBuffer);
  }
  if (cloud.values && cloud.values != buffers->values) {
    const EvenOrder order(cloud.cloud_size);
    std::vector<float> values(buffers->batch->size());
    for (std::size_t i = 0; i < values.size(); ++i) {
      // Not every driver's shaders know NaN.
      const float value = (*cloud.values)[order[batch * splats_in_a_batch + i]];
      values[i] = std::isnan(value) ? std::numeric_limits<float>::max() : value;
    }
    buffers->value_buffer->Upload(values, vtkOpenGLBufferObject::ArrayBuffer);
  }
  buffers->values = cloud.values;
  return *buffers;
}

std::size_t CloudLayer::draw_cloud(vtkShaderProgram& program, const CloudStyle& cloud, double from,
                                   double to) {
  const auto place_at = [&cloud](double share) {
    return static_cast<std::size_t>(std::ceil(share * static_cast<double>(cloud.count)));
  };
  for (std::size_t place = place_at(from); place < place_at(to);) {
    const std::size_t first = place % splats_in_a_batch;
    const std::size_t count = std::min(splats_in_a_batch - first, place_at(to) - place);
    const Buffers& buffers = buffers_of(cloud, place / splats_in_a_batch);
    program.SetUniformi("has_ghosts", static_cast<int>(place < splats_in_a_batch));
    const vtkNew<vtkOpenGLVertexArrayObject> layout;
    bind_splats(*layout, program, *buffers.splats);
    if (cloud.values) {
      layout->AddAttributeArray(&program, buffers.value_buffer, "value", 0, sizeof(float),
                                VTK_FLOAT, 1, false);
    }
    QOpenGLContext::currentContext()->functions()->glDrawArrays(GL_POINTS, static_cast<int>(first),
                                                                static_cast<int>(count));
    layout->Release();
    place += count;
  }
  return place_at(to) - place_at(from);
}

}  // namespace certalign::widgets
