package org.locsip.console.api;

import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;

/** Reads users' names as an operator types them: the {@code sip:} or {@code tel:} is optional. */
record Names(Users users) {

  UserId read(String typed) {
    String name = typed.strip();
    boolean bare = !name.matches("(?s)[A-Za-z]+:.*");
    String scheme = name.contains("@") ? "sip:" : name.startsWith("+") ? "tel:" : "";
    return users
        .parse(bare ? scheme + name : name)
        .orElseThrow(
            () ->
                new Refusal(
                    400,
                    "\"%s\" names no user. Write it like alice@example.com or +15550100."
                        .formatted(name)));
  }
}
