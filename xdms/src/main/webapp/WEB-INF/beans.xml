<?xml version="1.0" encoding="UTF-8"?>
<!-- The XDMS has no beans of its own, but it fires events at the rest of the EAR. -->
<beans xmlns="https://jakarta.ee/xml/ns/jakartaee" version="4.0" bean-discovery-mode="annotated"/>
