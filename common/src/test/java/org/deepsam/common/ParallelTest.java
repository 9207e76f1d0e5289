package org.deepsam.common;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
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
}
