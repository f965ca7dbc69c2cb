// Limits on a computation, and the threads that it may use.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstddef>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace dmod {

// `check` throws to abandon the work. It runs on the calling thread only, since
// Python delivers signals to no other.
class Control {
public:
    Control(int threads, std::function<void()> check)
        : threads_(std::max(threads, 1)), check_(std::move(check)) {
        prepare_to_throw();
    }

    int threads() const { return threads_; }

    void poll() {
        if (failed_.load(std::memory_order_relaxed)) throw Abandoned{};
        if (std::this_thread::get_id() != owner_) return;
        const auto now = Clock::now();
        if (now < next_check_) return;
        next_check_ = now + std::chrono::milliseconds(25);
        check_();
    }

    // Calls job(index, worker) for every index below `count`, on at most `workers` threads.
    template <class Job>
    void parallel(size_t count, size_t workers, Job job) {
        workers = std::min({workers, count, size_t(threads_)});
        if (workers <= 1) {
            for (size_t i = 0; i < count; ++i) job(i, size_t(0));
            return;
        }
        std::atomic<size_t> next{0};
        std::exception_ptr error;
        std::mutex mutex;
        auto work = [&](size_t worker) {
            prepare_to_throw();
            try {
                for (size_t i; (i = next++) < count;) job(i, worker);
            } catch (const Abandoned&) {
            } catch (...) {
                std::lock_guard lock(mutex);
                if (!error) error = std::current_exception();
                failed_ = true;
            }
        };
        std::vector<std::thread> pool;
        try {
            for (size_t worker = 1; worker < workers; ++worker) pool.emplace_back(work, worker);
        } catch (const std::exception&) {
            // The system has no room for another thread, so those that started do all the work.
        }
        work(0);
        for (auto& thread : pool) thread.join();
        if (error) std::rethrow_exception(error);
    }

private:
    using Clock = std::chrono::steady_clock;
    struct Abandoned {};

    // A thread allocates its record of exceptions on first use, and glibc ends the process if that
    // fails. So the first use must not be the std::bad_alloc that says that no memory is left.
    static void prepare_to_throw() {
        [[maybe_unused]] const volatile int in_flight = std::uncaught_exceptions();
    }

    int threads_;
    std::function<void()> check_;
    std::thread::id owner_ = std::this_thread::get_id();
    Clock::time_point next_check_ = Clock::now() + std::chrono::milliseconds(25);
    std::atomic<bool> failed_{false};
};

}  // namespace dmod
