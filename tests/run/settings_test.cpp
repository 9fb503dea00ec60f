#include "engine/run/settings/settings.hpp"

#include "engine/base/errors.hpp"
#include "engine/base/text.hpp"
#include "engine/geometry/pose.hpp"
#include "engine/geometry/random.hpp"
#include "tests/support/checks.hpp"

namespace certalign::test {

class SettingsTest : public QObject {
  Q_OBJECT

  static QString refusal_of(std::string_view name, std::string_view text) {
    Settings settings;
    return message_of<UsageError>([&] { set_setting(settings, name, text); });
  }

 private slots:
  void every_setting_survives_its_text() {
    const Settings changed{.motion = Motion::axis,
                           .axis = {0.1, -2.0, 1.0 / 3.0},
                           .voxel = 1e-7,
                           .threshold = 0.1 + 0.2,
                           .tolerance = 0.5,
                           .time_limit = 3.25,
                           .threads = 3,
                           .seed = 4'000'000'000,
                           .refine = false};
    Settings copy;
    for (const Parameter& parameter : common_parameters()) {
      set_setting(copy, parameter.name, setting_text(changed, parameter.name));
    }
    QVERIFY(copy == changed);
    for (const Parameter& parameter : common_parameters()) {
      set_setting(copy, parameter.name, parameter.default_text);
    }
    QVERIFY(copy == Settings());
  }

  void a_bad_value_is_named_with_the_range() {
    for (const char* text : {"0", "-1", "nan", "inf", "", "1 m"}) {
      CHECK_CONTAINS(refusal_of("threshold", text), "threshold must be a positive number");
    }
    CHECK_CONTAINS(refusal_of("threads", "1.5"), "whole number");
    CHECK_CONTAINS(refusal_of("tolerance", "auto"), "not 'auto'");
    CHECK_CONTAINS(refusal_of("motion", "affine"), "rigid, axis");
    for (const char* text : {"0,0,0", "1,2", "1,2,3,4"}) {
      CHECK_CONTAINS(refusal_of("axis", text), "three numbers");
    }
  }

  void numbers_read_as_people_write_them() {
    QCOMPARE(count_text(1'234'567), "1,234,567");
    QCOMPARE(counted(1, "correspondence"), "1 correspondence");
    QCOMPARE(percent_text(0.374), "37%");
    QCOMPARE(percent_text(0.0451), "4.5%");
    QCOMPARE(percent_text(0.998), "100%");
    QCOMPARE(percent_text(1.1e-7), "under 0.01%");
    QCOMPARE(percent_text(0.0), "0%");
    QCOMPARE(rounded_text(1530.4), "1530");
    QCOMPARE(rounded_text(0.012345), "0.0123");
  }

  void a_matrix_is_a_pose_only_if_it_neither_mirrors_nor_shears() {
    const Pose pose{.rotation = Random(1).rotation(), .translation = {1.0, 2.0, 3.0}};
    const Matrix4 printed = (pose.matrix() * 1e6).array().round() / 1e6;
    QCOMPARE(pose_from_matrix(printed).scale, 1.0);
    CHECK_NEAR(pose_from_matrix(Pose{.scale = 1.001}.matrix()).scale, 1.001, 1e-12);
    const auto refusal = [](const Matrix4& matrix) {
      return message_of<UsageError>([&] { pose_from_matrix(matrix); });
    };
    CHECK_CONTAINS(refusal(printed.transpose()), "transposed");
    CHECK_CONTAINS(refusal(Eigen::Vector4d(1.0, 1.0, -1.0, 1.0).asDiagonal()), "mirrors");
    CHECK_CONTAINS(refusal(Eigen::Vector4d(1.0, 1.0, 2.0, 1.0).asDiagonal()), "stretches");
  }
};

const bool settings_registered = registered<SettingsTest>();

}  // namespace certalign::test

#include "settings_test.moc"
