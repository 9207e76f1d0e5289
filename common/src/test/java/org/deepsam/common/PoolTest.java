package org.deepsam.common;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;

class PoolTest {
  private final Pool<Object> pool = new Pool<>(Object::new);

  @Test
  void aWorkerIsKeptButNeverLentTwiceAtOnce() {
    List<Object> both = pool.use(outer -> pool.use(inner -> List.of(outer, inner)));
    assertThat(both).doesNotHaveDuplicates().contains(pool.<Object>use(worker -> worker));
  }

  @Test
  void aWorkerThatFailedIsDropped() {
    Object first = pool.use(worker -> worker);
    assertThatThrownBy(
            () ->
                pool.use(
                    worker -> {
                      throw new BadInputException("half done");
                    }))
        .hasMessage("half done");
    assertThat(pool.<Object>use(worker -> worker)).isNotSameAs(first);
  }
}
