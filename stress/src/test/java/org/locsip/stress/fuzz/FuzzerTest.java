package org.locsip.stress.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.NullSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.location.xml.InvalidDocumentException;

/** The fuzzer finds the faults that are planted for it. */
class FuzzerTest {
  private static final List<String> SAMPLES = List.of("<a><b>7</b><c n='1'/></a>");

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "<a><c n='1'/></a>",
        "<a><c n='1'/><b>7</b></a>",
        "<b>7</b><b>7</b><b>7</b>",
        "<b><b><b>7",
        "<c/>",
        "e308",
        "\0<\0a"
      })
  void aCrashIsFoundAndItsInputIsSaved(String poison) throws Exception {
    Subject.Trial fragile =
        input -> {
          if (new String(input, UTF_8).contains(poison)) {
            throw new StackOverflowError();
          }
        };
    Fuzzer fuzzer = fuzzer(fragile, Fuzzer.PATIENCE);
    while (fuzzer.faults.isEmpty() && fuzzer.tried < 5_000) {
      fuzzer.run(1);
    }
    assertThat(fuzzer.faults).hasSize(1);
    byte[] saved = Files.readAllBytes(fuzzer.faults.get(0).input());
    assertThatThrownBy(() -> fragile.run(saved)).isInstanceOf(StackOverflowError.class);
  }

  @ParameterizedTest
  @NullSource
  @ValueSource(strings = {"invalid", "cause: NumberFormatException", "two lines\r\nof a cause"})
  void aRefusalThatNamesNothingIsAFault(String message) throws Exception {
    Subject.Trial curt =
        input -> {
          throw new InvalidDocumentException(message);
        };
    assertThat(fuzzer(curt, Fuzzer.PATIENCE).run(3).faults).hasSize(1);
  }

  @Test
  void aHangIsAFaultAndEndsTheRun() throws Exception {
    Subject.Trial stuck =
        input -> {
          while (!Thread.interrupted()) {
            LockSupport.park();
          }
        };
    Fuzzer fuzzer = fuzzer(stuck, Duration.ofMillis(20)).run(10);
    assertThat(fuzzer.tried).isEqualTo(1);
    assertThat(fuzzer.faults.get(0).cause()).isInstanceOf(TimeoutException.class);
  }

  @Test
  void aSeedDecidesTheInputs() {
    assertThat(inputs(1)).isEqualTo(inputs(1)).isNotEqualTo(inputs(2));
  }

  private static List<String> inputs(long seed) {
    Mutator mutator = new Mutator(SAMPLES, new SplittableRandom(seed));
    return Stream.generate(mutator::next).limit(50).map(it -> new String(it, UTF_8)).toList();
  }

  private Fuzzer fuzzer(Subject.Trial trial, Duration patience) {
    return new Fuzzer(new Subject("planted", SAMPLES, trial), 1, patience, folder);
  }
}
