#include <algorithm>

#include "engine/surveying/links/disputes.hpp"
#include "engine/surveying/links/link_list.hpp"
#include "engine/verify/evidence.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/simulated_survey.hpp"

namespace certalign::test {

class AssemblyTest : public QObject {
  Q_OBJECT

  using Ends = surveying::Ends;

  const SimulatedSurvey toy_ = round_the_toy(4, 1);
  const std::vector<surveying::Scan> scans_ = surveying::read_scans(toy_.inputs);
  const surveying::Stations stations_ = surveying::prepare_stations(scans_, std::nullopt, {});

  Pose truth_at(Ends ends) const {
    return toy_.truth_between(stations_[ends.first]->scan, stations_[ends.second]->scan);
  }

  /// A made-up search whose candidates all have the evidence of the true pose.
  surveying::Search search_of(Ends ends, Verdict verdict, double confidence,
                              const std::vector<double>& turns) const {
    const surface::SurfacePair surfaces = surveying::surfaces_at(stations_, ends);
    Evidence evidence = verify::verified(surfaces, truth_at(ends)).evidence;
    evidence.constraint_strength = 0.1;
    surveying::Search search{.verdict = verdict, .confidence = confidence};
    for (const double degrees : turns) {
      Pose turn{rotation_from_vector({0.0, 0.0, to_radians(degrees)})};
      turn.translation = surfaces.source.extent.centre - turn(surfaces.source.extent.centre);
      search.candidates.push_back({.pose = truth_at(ends) * turn, .evidence = evidence});
    }
    return search;
  }

  Ends ends_of(std::size_t one, std::size_t other) const {
    const auto station = [this](std::size_t scan) {
      return static_cast<std::size_t>(
          std::ranges::find(stations_, scan, &surveying::Station::scan) - stations_.begin());
    };
    return std::minmax({station(one), station(other)});
  }

  surveying::Assembly settled(surveying::Findings& findings) const {
    surveying::Witnesses witnesses(stations_, {}, {});
    while (true) {
      const surveying::Objections losers = surveying::settle_a_dispute(
          stations_, findings, surveying::assemble(stations_, findings, witnesses, false),
          witnesses);
      const std::size_t before = findings.lost_disputes.size();
      findings.lost_disputes.insert(losers.begin(), losers.end());
      if (findings.lost_disputes.size() == before) {
        return surveying::assemble(stations_, findings, witnesses, true);
      }
    }
  }

  bool places_truly(const surveying::Assembly& assembly, Ends ends) const {
    return assembly.forest.connects(ends) &&
           surveying::surfaces_at(stations_, ends)
                   .distance_between(assembly.forest.pose_between(ends), truth_at(ends)) < 0.1;
  }

 private slots:
  void the_most_confident_link_loses_if_it_is_wrong() {
    surveying::Findings findings;
    for (const auto& [one, other] : {Ends(1, 2), Ends(2, 3), Ends(0, 2)}) {
      findings.searches[ends_of(one, other)] =
          search_of(ends_of(one, other), Verdict::clear, 0.6, {0.0});
    }
    const Ends wrong = ends_of(0, 1);
    findings.searches[wrong] = search_of(wrong, Verdict::clear, 0.99, {70.0});
    const surveying::Assembly assembly = settled(findings);
    for (const std::size_t scan : {1, 2, 3}) {
      QVERIFY(places_truly(assembly, ends_of(0, scan)));
    }
    for (const surveying::Link& link : surveying::links_of(stations_, findings, assembly)) {
      const bool is_right = Ends(link.source, link.target) != wrong;
      QVERIFY(link.used == is_right && (link.verdict == Verdict::clear) == is_right);
    }
  }

  void a_loop_chooses_among_candidates_and_one_pair_alone_does_not() {
    surveying::Findings findings;
    const Ends doubtful = ends_of(0, 1);
    findings.searches[doubtful] = search_of(doubtful, Verdict::ambiguous, 0.0, {90.0, 0.0, 180.0});
    QVERIFY(!settled(findings).forest.connects(doubtful));
    findings.searches[ends_of(1, 2)] = search_of(ends_of(1, 2), Verdict::clear, 0.6, {0.0});
    QVERIFY(places_truly(settled(findings), doubtful));
  }

  void three_doubtful_links_confirm_each_other() {
    surveying::Findings findings;
    double decoy = 70.0;
    for (const Ends& ends : {ends_of(0, 1), ends_of(1, 2), ends_of(0, 2)}) {
      findings.searches[ends] = search_of(ends, Verdict::ambiguous, 0.0, {decoy += 25.0, 0.0});
    }
    const surveying::Assembly assembly = settled(findings);
    QVERIFY(places_truly(assembly, ends_of(0, 1)) && places_truly(assembly, ends_of(0, 2)));
  }

  void candidates_that_are_all_wrong_join_nothing() {
    surveying::Findings findings;
    findings.searches[ends_of(0, 1)] =
        search_of(ends_of(0, 1), Verdict::ambiguous, 0.4, {60.0, 150.0});
    findings.searches[ends_of(1, 2)] = search_of(ends_of(1, 2), Verdict::clear, 0.6, {0.0});
    QVERIFY(!settled(findings).forest.connects(ends_of(0, 1)));
  }
};

const bool assembly_registered = registered<AssemblyTest>();

}  // namespace certalign::test

#include "assembly_test.moc"
