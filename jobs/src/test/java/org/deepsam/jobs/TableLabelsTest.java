package org.deepsam.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.deepsam.common.BadInputException;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.steady.SteadyStates;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tables are read by their labels. A slash stands for the end of a line. */
class TableLabelsTest {
  @TempDir Path folder;

  private Economy model(String indices, String table) throws IOException {
    Files.writeString(folder.resolve("t.csv"), table.replace('/', '\n'));
    Files.writeString(
        folder.resolve("m.model"),
        """
        value S guess 1
        distribution u guess 0.1
        flow S = 1 - S
        drift u = 0.1 - u
        index h = [well, ill]
        index k = h
        index e = [low, mid, high]
        index i = 3
        index j = 2
        index l = [0.4, 1.6]
        index a = grid(0, 1, 4)
        shock z: states [good, bad], rates [[0, 1], [1, 0]]
        observe u
        detail x
        """
            + "x["
            + indices
            + "] = \"t.csv\"");
    return ModelFileTest.job(Files.writeString(folder.resolve("job.conf"), "model = m.model"))
        .economy();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          h       | health,pay/ill,2/well,1                         | 1/2
          h       | Pay in 2020/Ill,Well/2,1                        | 1/2
          h       | ,0/ill,2/well,1                                 | 1/2
          h       | pay/1/2                                         | 1/2
          z       | bad,2/good,1                                    | 1/2
          i       | type,x/3,30/1,10/2,20                           | 10/20/30
          i       | w3,30/w1,10/w2,20                               | 10/20/30
          i       | young,10/prime,20/old,30                        | 10/20/30
          l       | l;x/1,6;2/0,4;1                                 | 1/2
          a       | a,x/1,4/0.67,3/0.33,2/0,1                       | 1/2/3/4
          h, k    | from,ill,well/well,2,1/ill,4,3                  | 1,2/3,4
          h, k    | k,well,ill/well,1,3/ill,2,4                     | 1,2/3,4
          h, z    | ,ill,well/bad,4,2/good,3,1                      | 1,2/3,4
          h, e    | ,ill,well/high,6,3/low,4,1/mid,5,2              | 1,2,3/4,5,6
          h, i    | ,3,1,2/ill,6,4,5/well,3,1,2                     | 1,2,3/4,5,6
          j, h    | well,1,3/ill,2,4                                | 1,2/3,4
          h, k, j | ill:ill,7,8/ill:well,5,6/well:ill,3,4/well:well,1,2 | 1,2/3,4/5,6/7,8
          """)
  void aLabelledTableIsTheSameModelAsTheBareOneInOrder(String indices, String labelled, String bare)
      throws IOException {
    Economy read = model(indices, labelled);
    Economy expected = model(indices, bare);
    assertThat(details(read)).containsExactly(details(expected));
    assertThat(read.definition()).isEqualTo(expected.definition());
  }

  private static double[] details(Economy economy) {
    return economy.detailsAt(
        SteadyStates.inState(economy, 0).require(new double[0]), new double[] {1, 0});
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          h    | health,pay/sick,2/well,1     | "sick" is not an entry of h
          h    | ill,2/ill,1                  | "ill" repeats an entry of h
          h    | dead,3/ill,2/well,1          | has 3 rows
          l    | l,x/0.5,1/1.6,2              | "0.5" is not an entry of l
          l    | high,2/low,1                 | "high" is not an entry of l
          i    | i,x/1,1/2,2/4,3              | "4" is not an entry of i
          h    | well,1.O/ill,2               | line 1: the number in column 2 "1.O"
          h    | health,pay/well,/ill,2       | line 2: the number in column 2 is missing
          h    | 0.5x/1/2                     | line 1: the number in column 1 "0.5x"
          h, k | 1,oops/3,4                   | line 1: the number in column 2 "oops"
          h, k | ill,well/1,2/3,4             | Label both the rows and the columns
          """)
  void whatDoesNotFitIsNamed(String indices, String table, String message) {
    assertThatThrownBy(() -> model(indices, table))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("t.csv")
        .hasMessageContaining(message);
  }

  private Economy builtIn(String switching) throws IOException {
    Path file = Files.writeString(folder.resolve("s.csv"), switching.replace('/', '\n'));
    return ModelFileTest.job(
            InProcess.conf("ojs"),
            "states=[{name=good,productivity=1.01},{name=bad,productivity=0.99}]",
            "switching={file=\"" + file + "\"}")
        .economy();
  }

  @Test
  void aBuiltInModelMatchesItsStates() throws IOException {
    Economy sorted = builtIn("from,bad,good/bad,0,0.6/good,0.2,0");
    assertThat(sorted.model().states().rate(0, 1)).isEqualTo(0.2);
    assertThat(sorted.definition()).isEqualTo(builtIn("0,0.2/0.6,0").definition());
  }
}
