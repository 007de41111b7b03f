// expect: nonterminating
int spin(int n) {
  while (n > 0) n--;
  return n;
}

int main(void) {
  while (sizeof(long) == 8);
  return spin(3);
}
