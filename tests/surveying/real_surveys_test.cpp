#include <map>

#include "engine/io/matrix_file.hpp"
#include "engine/surveying/surveyor.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/real/real_data.hpp"

namespace certalign::test {

class RealSurveysTest : public QObject {
  Q_OBJECT

 private slots:
  void every_scan_is_within_its_limits() {
    REQUIRE_REAL_DATA();
    std::map<std::string, std::vector<TableRow>> sets;
    for (const TableRow& row : data_table("surveys.tsv")) {
      sets[row.at("survey")].push_back(row);
    }
    QVERIFY(!sets.empty());
    for (const auto& [name, rows] : sets) {
      std::vector<surveying::Input> inputs;
      for (const TableRow& row : rows) {
        inputs.push_back({.name = row.at("scan"), .path = data_folder() / row.at("scan")});
      }
      surveying::Surveyor surveyor(surveying::read_scans(inputs));
      const surveying::Survey survey = surveyor.run({});
      QVERIFY2(survey.groups.size() == 1 && survey.groups[0].status == Status::optimal,
               name.c_str());
      const auto truth_of = [](const TableRow& row) {
        return io::read_matrix(data_folder() / row.at("pose"));
      };
      for (std::size_t at = 0; at < rows.size(); ++at) {
        const Pose truth = truth_of(rows[0]).inverse() * truth_of(rows[at]);
        const Pose& pose = survey.scans[at].pose;
        const Vector3& middle = surveyor.scans()[at].centroid;
        QVERIFY2(to_degrees(angle_between(pose.rotation, truth.rotation)) <=
                         std::stod(rows[at].at("max_rotation_error_deg")) &&
                     (pose(middle) - truth(middle)).norm() <=
                         std::stod(rows[at].at("max_centroid_error")),
                 inputs[at].name.c_str());
      }
    }
  }
};

const bool real_surveys_registered = registered<RealSurveysTest>();

}  // namespace certalign::test

#include "real_surveys_test.moc"
