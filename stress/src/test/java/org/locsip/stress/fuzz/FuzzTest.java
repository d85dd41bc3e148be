package org.locsip.stress.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.locsip.stress.Xdms;

/** The short form of {@link LongRun}, with the same inputs in every build. */
class FuzzTest {
  private static final int INPUTS = 250;

  private static Xdms xdms;

  @BeforeAll
  static void open() throws IOException {
    xdms = new Xdms();
  }

  @AfterAll
  static void close() throws IOException {
    xdms.close();
  }

  static Stream<Subject> subjects() {
    return LongRun.subjects(xdms);
  }

  @ParameterizedTest
  @MethodSource("subjects")
  void eachInputGivesAResultOrANamedRefusal(Subject subject) throws Exception {
    for (String sample : subject.samples()) {
      subject.trial().run(subject.bytes(sample));
    }
    Fuzzer fuzzer = new Fuzzer(subject, 6447, Fuzzer.PATIENCE, LongRun.FAULTS).run(INPUTS);
    assertThat(fuzzer.faults).isEmpty();
    assertThat(fuzzer.accepted).as("accepted").isGreaterThan(INPUTS / 10);
    assertThat(fuzzer.refused).as("refused").isGreaterThan(INPUTS / 10);
  }
}
