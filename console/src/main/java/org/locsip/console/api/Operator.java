package org.locsip.console.api;

/** Who makes a call, and from which address. */
record Operator(String name, String address) {}
