#include "engine/surveying/links/assembly.hpp"

#include <algorithm>

#include "engine/surveying/links/link_list.hpp"
#include "engine/verify/model.hpp"
#include "engine/verify/verdict.hpp"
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

  /// A made-up search. Its candidates are the true pose, turned, and all have its evidence.
  void add_search(surveying::PairwiseResults& results, Ends ends,
                  const std::vector<double>& turns) const {
    const surface::SurfacePair surfaces = surveying::surfaces_at(stations_, ends);
    const Evidence evidence = verify::verified(surfaces, truth_at(ends)).evidence;
    surveying::Search& search = results.searches[ends];
    for (const double degrees : turns) {
      Pose turn{rotation_from_vector({0.0, 0.0, to_radians(degrees)})};
      turn.translation = surfaces.source.extent.centre - turn(surfaces.source.extent.centre);
      search.candidates.push_back({.pose = truth_at(ends) * turn, .evidence = evidence});
    }
    verify::rank(search.candidates);
    search.assessment = verify::assessed(search.candidates.front(), search.candidates);
    search.is_complete = true;
  }

  Ends ends_of(std::size_t one, std::size_t other) const {
    const auto station = [this](std::size_t scan) {
      return static_cast<std::size_t>(
          std::ranges::find(stations_, scan, &surveying::Station::scan) - stations_.begin());
    };
    return std::minmax({station(one), station(other)});
  }

  surveying::Assembly assembled(const surveying::PairwiseResults& results) const {
    surveying::PairChecks checks(stations_, {}, {});
    return surveying::assemble(stations_, results, checks, surveying::AssemblyPhase::finishing);
  }

  bool places_truly(const surveying::Assembly& assembly, Ends ends) const {
    return assembly.forest.connects(ends) &&
           surveying::surfaces_at(stations_, ends)
                   .distance_between(assembly.forest.pose_between(ends), truth_at(ends)) < 0.1;
  }

 private slots:
  void a_clear_link_loses_to_the_other_scans_if_it_is_wrong() {
    surveying::PairwiseResults results;
    for (const auto& [one, other] : {Ends(1, 2), Ends(2, 3), Ends(0, 2)}) {
      add_search(results, ends_of(one, other), {0.0});
    }
    const Ends wrong = ends_of(0, 1);
    add_search(results, wrong, {70.0});
    QVERIFY(results.searches[wrong].is_clear());
    const surveying::Assembly assembly = assembled(results);
    for (const std::size_t scan : {1, 2, 3}) {
      QVERIFY(places_truly(assembly, ends_of(0, scan)));
    }
    for (const surveying::Link& link : surveying::links_of(stations_, results, assembly)) {
      const bool is_right = Ends(link.source, link.target) != wrong;
      QVERIFY(link.used == is_right && (link.verdict == Verdict::clear) == is_right);
    }
  }

  void a_third_scan_chooses_among_candidates_and_else_they_are_offered() {
    surveying::PairwiseResults results;
    const Ends doubtful = ends_of(0, 1);
    add_search(results, doubtful, {90.0, 0.0, 180.0});
    const surveying::Assembly apart = assembled(results);
    QVERIFY(!apart.forest.connects(doubtful));
    const std::vector<surveying::PossibleJoin> joins = surveying::possible_joins(apart);
    QCOMPARE(joins.size(), 3U);
    CHECK_NEAR(joins.back().probability, 1.0 / 3.0, 0.02);
    add_search(results, ends_of(1, 2), {0.0});
    QVERIFY(places_truly(assembled(results), doubtful));
  }

  void candidates_that_are_all_wrong_join_nothing() {
    surveying::PairwiseResults results;
    add_search(results, ends_of(0, 1), {60.0, 150.0});
    add_search(results, ends_of(1, 2), {0.0});
    QVERIFY(!assembled(results).forest.connects(ends_of(0, 1)));
  }

  void a_scan_is_as_probable_as_its_weakest_cut() {
    surveying::PairwiseResults results;
    add_search(results, ends_of(0, 1), {0.0});
    add_search(results, ends_of(2, 3), {0.0});
    results.user_constraints[ends_of(1, 2)] = Pose{.translation = {9.0, 0.0, 0.0}};
    const surveying::Assembly assembly = assembled(results);
    QCOMPARE_GT(assembly.probability_between(ends_of(2, 3)), verify::clear_probability);
    QCOMPARE_LE(assembly.probability_between(ends_of(0, 3)), verify::doubtful_probability);
  }
};

const bool assembly_registered = registered<AssemblyTest>();

}  // namespace certalign::test

#include "assembly_test.moc"
