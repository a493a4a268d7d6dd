package shop;

public enum Tier { BASIC, GOLD }
