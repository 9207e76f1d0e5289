package org.deepsam.surrogate.fit;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;

/** Cuts a partition's rows into lists, holding one at a time. */
final class Batches {
  private Batches() {}

  static <T> Stream<List<T>> of(Iterator<T> rows, int size) {
    return Stream.generate(
            () -> {
              List<T> batch = new ArrayList<>();
              while (batch.size() < size && rows.hasNext()) {
                batch.add(rows.next());
              }
              return batch;
            })
        .takeWhile(batch -> !batch.isEmpty());
  }
}
