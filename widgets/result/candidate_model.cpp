#include "widgets/result/candidate_model.hpp"

#include <QFont>
#include <algorithm>
#include <array>

#include "widgets/controls/plain_text.hpp"
#include "widgets/result/result_words.hpp"
#include "widgets/text.hpp"

namespace certalign::widgets {
namespace {

struct CandidateColumn {
  const char* title;
  const char* help;
  QString (*text)(const Candidate& shown, const Candidate& best);
};

template <double Evidence::* share>
QString share_of(const Candidate& shown, const Candidate& /*best*/) {
  return percent_label(shown.evidence.*share);
}

constexpr std::array candidate_columns{
    CandidateColumn{"Found by", "What proposed the pose, before ICP refined it",
                    [](const Candidate& shown, const Candidate&) {
                      return capitalised(qt_text(shown.method));
                    }},
    CandidateColumn{"Probability", "That this is the right pose, by dense verification",
                    [](const Candidate& shown, const Candidate&) {
                      return probability_label(shown.probability);
                    }},
    CandidateColumn{
        "Score", "What coincides, lowered by what contradicts it, as a share of the first row's",
        [](const Candidate& shown, const Candidate& best) {
          return percent_label(shown.evidence.score / std::max(best.evidence.score, 1e-9));
        }},
    CandidateColumn{"Agreement", "What coincides, over that and all that contradicts it",
                    share_of<&Evidence::agreement>},
    CandidateColumn{"Coincides", "The share of the smaller scan that lies on the other",
                    share_of<&Evidence::coinciding>},
    CandidateColumn{"Near misses", "The share that lies just off the other scan's surface",
                    share_of<&Evidence::near_misses>},
    CandidateColumn{
        "Violations",
        "Free-space violations: the share that lies where the other scanner saw empty space",
        share_of<&Evidence::violations>},
    CandidateColumn{"Rotation", "The angle between its rotation and the best candidate's",
                    [](const Candidate& shown, const Candidate& best) {
                      return QString::number(
                                 to_degrees(angle_between(shown.pose.rotation, best.pose.rotation)),
                                 'f', 0) +
                             "°";
                    }}};

}  // namespace

void CandidateModel::set_candidates(const std::vector<Candidate>& candidates,
                                    std::optional<std::size_t> result) {
  if (result == result_ &&
      std::ranges::equal(candidates, candidates_, {}, &Candidate::pose, &Candidate::pose) &&
      std::ranges::equal(candidates, candidates_, {}, &Candidate::probability,
                         &Candidate::probability)) {
    return;
  }
  beginResetModel();
  candidates_ = candidates;
  result_ = result;
  endResetModel();
}

int CandidateModel::rowCount(const QModelIndex& parent) const {
  return parent.isValid() ? 0 : static_cast<int>(candidates_.size());
}

int CandidateModel::columnCount(const QModelIndex& parent) const {
  return parent.isValid() ? 0 : static_cast<int>(candidate_columns.size()) + 1;
}

QVariant CandidateModel::data(const QModelIndex& index, int role) const {
  if (!index.isValid()) {
    return {};
  }
  const auto row = static_cast<std::size_t>(index.row());
  if (role == Qt::FontRole && row == result_) {
    return scaled_font(QFont(), 1.0, true);
  }
  if (role != Qt::DisplayRole) {
    return {};
  }
  return index.column() == 0
             ? QString::number(row + 1)
             : candidate_columns[index.column() - 1].text(candidates_[row], candidates_.front());
}

QVariant CandidateModel::headerData(int section, Qt::Orientation orientation, int role) const {
  if (orientation != Qt::Horizontal || section < 0 || section >= columnCount()) {
    return {};
  }
  if (role == Qt::ToolTipRole && section > 0) {
    return QString(candidate_columns[section - 1].help);
  }
  if (role != Qt::DisplayRole) {
    return {};
  }
  return section == 0 ? QString("#") : QString(candidate_columns[section - 1].title);
}

}  // namespace certalign::widgets
