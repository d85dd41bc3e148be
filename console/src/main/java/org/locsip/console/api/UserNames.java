package org.locsip.console.api;

import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.policy.Wildcard;

/** Reads users' names as an operator types them: the {@code sip:} or {@code tel:} is optional. */
public record UserNames(Users users) {

  /** One user. */
  UserId read(String typed) {
    UserId user = readUserOrDomain(typed);
    if (Wildcard.domainOf(user).isPresent()) {
      throw new ApiException(
          400, "\"%s\" is a whole domain. Name one user.".formatted(typed.strip()));
    }
    return user;
  }

  /** One user, or a {@link Wildcard}. */
  public UserId readUserOrDomain(String typed) {
    String name = typed.strip();
    boolean bare = !name.matches("(?s)[A-Za-z]+:.*");
    String scheme = name.contains("@") ? "sip:" : name.startsWith("+") ? "tel:" : "";
    return users.parse(bare ? scheme + name : name).orElseThrow(() -> noUser(name));
  }

  private static ApiException noUser(String name) {
    String advice =
        Users.invisibleCharacter(name)
            .map("It has the invisible character %s, so type it instead of pasting it."::formatted)
            .orElse("Write it like alice@example.com or +15550100.");
    return new ApiException(400, "\"%s\" names no user. %s".formatted(name, advice));
  }
}
