#pragma once

#include <vtkNew.h>

#include <QSize>
#include <map>
#include <memory>
#include <vector>

#include "engine/base/stopwatch.hpp"
#include "widgets/scene/clouds/cloud_styles.hpp"

class vtkOpenGLFramebufferObject;
class vtkOpenGLRenderWindow;
class vtkShaderProgram;

namespace certalign::widgets {

/// A picture of the clouds, kept between frames so that recolouring the pairs draws no point.
///
/// No frame draws more points than fit in its time. After a change the picture has a subset in
/// larger splats; once things rest, the full one is built behind it over several frames.
/// VTK's mappers can only draw all of their points, so this uses its buffers and shaders directly.
class CloudLayer {
 public:
  /// The window's context must be current in every call, the destructor included.
  explicit CloudLayer(vtkOpenGLRenderWindow& window);
  ~CloudLayer();

  /// `whole` lifts the time limit.
  void advance(const std::vector<CloudStyle>& clouds, QSize pixels, double pixel_ratio, bool whole);

  bool complete() const { return built_ >= 1.0; }
  /// How long to wait before the next `advance`, while incomplete.
  double seconds_to_rest() const;
  vtkOpenGLFramebufferObject& picture() const { return *pictures_[shown_]; }

 private:
  struct Buffers;

  void resize(QSize pixels);
  void forget_unused_buffers();
  double share_in(double seconds) const;
  void draw(std::size_t picture, double from, double to, double enlargement);
  void draw_faces(const CloudStyle& mesh);
  void set_uniforms(vtkShaderProgram& program, const CloudStyle& cloud, double enlargement) const;
  Buffers& buffers_of(const CloudStyle& cloud, std::size_t batch);
  std::size_t draw_cloud(vtkShaderProgram& program, const CloudStyle& cloud, double from,
                         double to);

  vtkOpenGLRenderWindow& window_;
  std::array<vtkNew<vtkOpenGLFramebufferObject>, 2> pictures_;
  std::size_t shown_ = 0;
  std::map<const SplatBatch*, std::unique_ptr<Buffers>> buffers_;

  std::vector<CloudStyle> clouds_;
  QSize pixels_;
  double pixel_ratio_ = 1.0;
  double built_ = 0.0;  ///< The share of the points in the full picture.
  Stopwatch since_change_;
  double points_a_second_ = 2e6;
};

}  // namespace certalign::widgets
