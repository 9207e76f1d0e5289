package org.deepsam.data.series;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.deepsam.data.table.InputFile;
import org.deepsam.data.table.NumberStyle;

/** Finds a header that runs over time, as in {@link YearsDown} or {@link DatesAcross}. */
final class PeriodsAcross {

  private final InputFile file;
  private final Request request;

  PeriodsAcross(InputFile file, Request request) {
    this.file = file;
    this.request = request;
  }

  /** Empty if no row near the top is such a header, or if the series is one of its columns. */
  Optional<Cells> read(List<Row> rows) {
    for (int r = 0; r < Math.min(rows.size(), Rows.TOP) && request.date().isEmpty(); r++) {
      Row row = rows.get(r);
      boolean named = request.column() != null && row.find(request.column()) >= 0;
      if (!YearsDown.partsOfYear(row).isEmpty()) {
        return named && row.find(Objects.requireNonNull(request.column())) > 0
            ? Optional.empty()
            : Optional.of(new YearsDown(file, request).read(rows));
      }
      List<Integer> dated = DatesAcross.datedColumns(row);
      if (!dated.isEmpty()) {
        return named
            ? Optional.empty()
            : Optional.of(
                new DatesAcross(file, request).read(row, dated, rows.subList(r + 1, rows.size())));
      }
      if (!row.comment()
          && row.cells().stream().limit(2).anyMatch(Dates::looksLikeOne)
          && row.cells().stream().skip(1).anyMatch(NumberStyle::isNumber)) {
        break;
      }
    }
    return Optional.empty();
  }
}
