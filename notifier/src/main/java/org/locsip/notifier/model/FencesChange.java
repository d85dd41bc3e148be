package org.locsip.notifier.model;

/** The news, for every node, that a fence collection has been edited. */
public record FencesChange() implements Message {}
