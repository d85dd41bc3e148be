package org.locsip.cli;

import com.google.gson.JsonElement;
import java.io.PrintWriter;
import java.util.Locale;
import java.util.function.Supplier;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** A command's results: lines for a person, or with {@code --json} one JSON value a line. */
final class Output {

  @Option(names = "--json", order = 80, description = "Print JSON, one value on each line.")
  private boolean json;

  @SuppressWarnings("NullAway.Init")
  @Spec(Spec.Target.MIXEE)
  private CommandSpec spec;

  /** Users' text is in it, so it is made harmless. Leading spaces stay. */
  void text(String line) {
    if (!json) {
      String indent = line.substring(0, line.length() - line.stripLeading().length());
      writer().println(indent + Text.oneLine(line));
      writer().flush();
    }
  }

  /** In ASCII, so that no locale can spoil it. */
  void json(Supplier<JsonElement> value) {
    if (json) {
      StringBuilder ascii = new StringBuilder();
      value
          .get()
          .toString()
          .chars()
          .forEach(
              c -> ascii.append(c < 127 ? (char) c : String.format(Locale.ROOT, "\\u%04x", c)));
      writer().println(ascii);
      writer().flush();
    }
  }

  boolean isJson() {
    return json;
  }

  /** As when the program that reads it has ended. */
  boolean isClosed() {
    return writer().checkError() || System.out.checkError();
  }

  PrintWriter writer() {
    return spec.commandLine().getOut();
  }
}
