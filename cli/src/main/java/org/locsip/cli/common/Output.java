package org.locsip.cli.common;

import com.google.gson.GsonBuilder;
import java.io.PrintWriter;
import java.util.HexFormat;
import java.util.function.Supplier;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** A command's results: lines for a person, or with {@code --json} one JSON value a line. */
public final class Output {

  @Option(names = "--json", order = 80, description = "Print JSON, one value on each line.")
  private boolean json;

  @SuppressWarnings("NullAway.Init")
  @Spec(Spec.Target.MIXEE)
  private CommandSpec spec;

  /** It may hold users' text, so control characters are removed. Leading spaces stay. */
  public void text(String line) {
    if (!json) {
      String indent = line.substring(0, line.length() - line.stripLeading().length());
      writer().println(indent + Text.oneLine(line));
      writer().flush();
    }
  }

  /** Prints a record or a JSON tree. It is in ASCII, so that it is valid in every locale. */
  public void json(Supplier<?> value) {
    if (json) {
      String text =
          new GsonBuilder().serializeNulls().disableHtmlEscaping().create().toJson(value.get());
      writer().println(inAscii(text));
      writer().flush();
    }
  }

  public static String inAscii(String json) {
    StringBuilder ascii = new StringBuilder();
    for (int i = 0; i < json.length(); i++) {
      char c = json.charAt(i);
      ascii.append(c < 127 ? c : "\\u" + HexFormat.of().toHexDigits(c));
    }
    return ascii.toString();
  }

  public boolean isJson() {
    return json;
  }

  /** As when the program that reads it has ended. */
  public boolean isClosed() {
    return writer().checkError() || System.out.checkError();
  }

  public PrintWriter writer() {
    return spec.commandLine().getOut();
  }
}
