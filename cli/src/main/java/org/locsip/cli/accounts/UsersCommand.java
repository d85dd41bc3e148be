package org.locsip.cli.accounts;

import java.io.Console;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.admin.AccountRequests.AddAccount;
import org.locsip.admin.AccountRequests.ListAccounts;
import org.locsip.admin.AccountRequests.RemoveAccount;
import org.locsip.admin.AccountRequests.Role;
import org.locsip.cli.common.Failure;
import org.locsip.cli.common.Text;
import org.locsip.cli.config.AdminCommand;
import org.locsip.cli.config.ServerConnection;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Edits the accounts. A change is in force in a running server when the command ends. */
@Command(
    name = "users",
    description = "Manage the accounts for SIP, XCAP and the console.",
    footer = {
      "",
      "Examples:",
      "  locsip users add alice@example.com",
      "  locsip users add admin --operator < password.txt",
      "  locsip users add alice@example.com --no-operator",
      "  locsip users list",
      "  locsip users remove alice@example.com"
    })
public final class UsersCommand extends AdminCommand {
  private static final int MAX_INPUT_BYTES = 4096;

  public UsersCommand() {
    super("accounts");
  }

  @Command(
      description = {
        "Make an account, or set the password of the one of that name, which keeps its role.",
        "The password is asked for, or read from standard input if that is no terminal."
      })
  void add(
      @Parameters(
              paramLabel = "NAME",
              description = "Such as alice@example.com or +15550100. An operator's may be bare.")
          String name,
      @Option(
              names = "--operator",
              negatable = true,
              description = {
                "May log in to the console, and read and change everyone's documents.",
                "--no-operator takes that role away."
              })
          @Nullable Boolean operator)
      throws InterruptedException {
    Role role = operator == null ? Role.UNCHANGED : operator ? Role.OPERATOR : Role.USER;
    try (ServerConnection server = connect()) {
      String password = context().terminal() ? askPassword(name) : readPassword();
      if (Text.isDamaged(password)) {
        throw new Failure("the password is not in UTF-8");
      }
      run(server, new AddAccount(name, password, role)).forEach(out()::println);
    } catch (IOException e) {
      throw Failure.of("cannot read the password", e);
    }
  }

  @Command(description = "List the accounts, one on each line.")
  void list() throws InterruptedException {
    print(new ListAccounts());
  }

  @Command(description = "Remove an account. The user's documents stay.")
  void remove(@Parameters(paramLabel = "NAME", description = "As listed.") String name)
      throws InterruptedException {
    print(new RemoveAccount(name));
  }

  @SuppressWarnings("SystemConsoleNull") // Java 17 and 25 give null; 22 to 24 give one that works.
  private static String askPassword(String name) {
    Console console = System.console();
    if (console == null) {
      throw new Failure("cannot ask for a password while the output is redirected: pipe it in");
    }
    char[] password = console.readPassword("Password for %s: ", Text.oneLine(name));
    if (password == null || !Arrays.equals(password, console.readPassword("Again: "))) {
      throw new Failure("the two passwords differ");
    }
    return new String(password);
  }

  private String readPassword() throws IOException {
    byte[] input = context().input().readNBytes(MAX_INPUT_BYTES + 1);
    List<String> lines = Text.decode(input).lines().filter(line -> !line.isEmpty()).toList();
    if (input.length > MAX_INPUT_BYTES || lines.size() > 1) {
      throw new Failure("standard input must hold the password alone, on one short line");
    }
    return lines.isEmpty() ? "" : lines.get(0);
  }
}
