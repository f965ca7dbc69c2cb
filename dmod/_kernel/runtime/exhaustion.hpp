// Libraries that get no memory abort, crash or exit, and no exception can stop them.
// These hooks end the process as "undecided: out of memory" instead.
#pragma once

#include <dlfcn.h>
#include <sys/mman.h>

#include <atomic>
#include <csignal>
#include <cstdlib>

#include "runtime/last_words.hpp"

namespace dmod::exhaustion {

inline void* granted(void* block, size_t size) {
    if (!block && size) LastWords::out_of_memory();
    return block;
}

// FLINT's own functions, which ours wrap.
inline void* (*flint_allocate)(size_t);
inline void* (*flint_allocate_zeros)(size_t, size_t);
inline void* (*flint_reallocate)(void*, size_t);
inline void* (*flint_allocate_aligned)(size_t, size_t);

inline void hook_flint(void* library) {
    using Allocate = decltype(flint_allocate);
    using AllocateWithTwo = decltype(flint_allocate_zeros);
    using Reallocate = decltype(flint_reallocate);
    using Free = void (*)(void*);
    using Get = void (*)(Allocate*, AllocateWithTwo*, Reallocate*, Free*, AllocateWithTwo*, Free*);
    using Set = void (*)(Allocate, AllocateWithTwo, Reallocate, Free, AllocateWithTwo, Free);
    const auto get = reinterpret_cast<Get>(dlsym(library, "__flint_get_all_memory_functions"));
    const auto set = reinterpret_cast<Set>(dlsym(library, "__flint_set_all_memory_functions"));
    if (!get || !set) return;
    Free release, release_aligned;
    get(&flint_allocate, &flint_allocate_zeros, &flint_reallocate, &release,
        &flint_allocate_aligned, &release_aligned);
    set([](size_t size) { return granted(flint_allocate(size), size); },
        [](size_t count, size_t size) {
            return granted(flint_allocate_zeros(count, size), count && size);
        },
        [](void* block, size_t size) { return granted(flint_reallocate(block, size), size); },
        release,
        [](size_t alignment, size_t size) {
            return granted(flint_allocate_aligned(alignment, size), size);
        },
        release_aligned);
}

// GMP's own functions cannot be wrapped, since they abort by themselves. They too use malloc.
inline void hook_gmp(void* library) {
    using Free = void (*)(void*, size_t);
    using Set = void (*)(void* (*)(size_t), void* (*)(void*, size_t, size_t), Free);
    const auto set = reinterpret_cast<Set>(dlsym(library, "__gmp_set_memory_functions"));
    if (!set) return;
    set([](size_t size) { return granted(std::malloc(size), size); },
        [](void* block, size_t, size_t size) { return granted(std::realloc(block, size), size); },
        nullptr);  // which keeps GMP's function for freeing
}

// Whether a job is running. At other times a crash or an exit is left alone.
inline std::atomic<bool> during_job{false};

// Blames the memory if the system has next to none left. OpenBLAS asks for 32 MB at a time.
inline void end_if_memory_is_short() {
    if (!during_job) return;
    constexpr size_t SIZE = 40 << 20;
    void* block = mmap(nullptr, SIZE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (block == MAP_FAILED) LastWords::out_of_memory();
    munmap(block, SIZE);
}

// This catches code that does not look at what malloc returns, and a stack that cannot grow.
template <int SIGNAL>
void hook_crash() {
    static struct sigaction previous;
    struct sigaction action{};
    action.sa_flags = SA_ONSTACK;
    action.sa_handler = [](int) {
        end_if_memory_is_short();
        sigaction(SIGNAL, &previous, nullptr);
        std::raise(SIGNAL);
    };
    sigaction(SIGNAL, &action, &previous);
}

// `flint_module` is the file of a loaded module that is linked to FLINT, and through it to GMP.
inline void install_hooks(const char* flint_module) {
    static bool installed = false;
    if (installed) return;
    installed = true;
    if (void* library = dlopen(flint_module, RTLD_LAZY | RTLD_NOLOAD)) {
        hook_flint(library);
        hook_gmp(library);
    }
    static char spare_stack[1 << 16];
    stack_t stack{};
    stack.ss_sp = spare_stack;
    stack.ss_size = sizeof spare_stack;
    sigaltstack(&stack, nullptr);
    hook_crash<SIGABRT>();
    hook_crash<SIGSEGV>();
    std::atexit(end_if_memory_is_short);
}

}  // namespace dmod::exhaustion
