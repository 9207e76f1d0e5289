package org.deepsam.common;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import java.util.List;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ParallelTest {
  private static final List<Integer> ITEMS = IntStream.range(0, 500).boxed().toList();

  @Test
  void resultsKeepTheirOrderEvenWhenNested() {
    assertThat(
            Parallel.allowed(
                () -> Parallel.map(ITEMS, i -> Parallel.map(List.of(i, 0), j -> j).get(0))))
        .isEqualTo(ITEMS);
  }

  @Test
  void theFirstFailureInOrderIsThrownAsItIs() {
    assertThatThrownBy(
            () ->
                Parallel.allowed(
                    () ->
                        Parallel.map(
                            ITEMS,
                            i -> {
                              if (i >= 100) {
                                throw new BadInputException("item " + i);
                              }
                              return i;
                            })))
        .isInstanceOf(BadInputException.class)
        .hasMessage("item 100");
  }

  @Test
  void aThreadThatIsNotAllowedKeepsTheWorkToItself() {
    assertThat(Parallel.map(ITEMS, i -> Thread.currentThread()))
        .containsOnly(Thread.currentThread());
  }

  @Test
  void everyThreadWorksAtOnceAndTheHeapLimitsTheirNumber() {
    CyclicBarrier together = new CyclicBarrier(6);
    assertThat(
            Parallel.with(
                6,
                () ->
                    Parallel.map(
                        ITEMS.subList(0, 6),
                        i -> assertDoesNotThrow(() -> together.await(1, TimeUnit.MINUTES)))))
        .containsExactlyInAnyOrder(0, 1, 2, 3, 4, 5);
    assertThat(Parallel.threads(64, 1800L << 20)).isEqualTo(4);
    assertThat(Parallel.threads(8, 64L << 30)).isEqualTo(8);
  }
}
