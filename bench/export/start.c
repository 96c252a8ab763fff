/* The least that starts newlib on QEMU's MPS2 AN386 board: a stack, and the floating-point unit switched on. */
extern void _start(void);

#define COPROCESSOR_ACCESS (*(volatile unsigned *)0xE000ED88)
#define STACK_TOP 0x20400000

static void reset(void) {
    COPROCESSOR_ACCESS |= 0xFu << 20;
    _start();
}

__attribute__((section(".vectors"), used)) static void (*const vectors[])(void) = {(void (*)(void))STACK_TOP, reset};
